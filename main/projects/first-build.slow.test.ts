import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';

const CMAKE = 'cmake_minimum_required(VERSION 3.0)\nproject(widget NONE)\n';

test.each<[string, Record<string, string>]>([
  ['Python with only a requirements.txt and no tests', { 'requirements.txt': '', 'app.py': 'print(1)\n' }],
  ['CMake with no tests', { 'CMakeLists.txt': CMAKE }],
  ['CMake with a test', { 'CMakeLists.txt': `${CMAKE}enable_testing()\nadd_test(passes true)\n` }],
])('the first build of %s passes', async (_kind, files) => {
  const farm = await (await BuildHarness.forTest()).start('');
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit(files);
  const { name, url, recipes } = await farm.client.post('/projects/proposal', { location: origin.folder });
  const [
    {
      tools,
      steps: [checkout, ...commands],
    },
  ] = recipes;
  // Otherwise pip asks the network whether it is out of date.
  const steps = [checkout, ...commands.map((step) => ({ ...step, env: { PIP_NO_INDEX: '1' } }))];
  const { buildset } = await farm.client.post('/projects', { name, url, tools, steps });
  expect(await farm.finished(buildset)).toMatchObject({ result: 'success' });
});
