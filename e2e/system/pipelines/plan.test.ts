import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

const CLI = join(import.meta.dirname, '../../../dist/headrace.cjs');
const FILE = `builders:
  test: { steps: ['true'] }
  release: { needs: test, when: { tags: ['v*'] }, steps: ['true'] }
`;

test('"plan" works with no master and with one, and "try --like-push" builds what it shows', async () => {
  const farm = await newFarm();
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({ '.headrace.yaml': FILE });
  const options = { cwd: origin.folder, env: farm.env, extendEnv: false, reject: false };
  const run = (...args: string[]) => execa(process.execPath, [CLI, ...args], options);

  expect(await run('plan', '--tag', 'v1')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(
      /tag v1 would build:.*\n1 +widget\/test .*\n2 +widget\/release +widget\/test$/s,
    ),
    stderr: expect.stringContaining('checks no grant'),
  });

  await farm.start(`workers: { here: { type: local } }
repositories: { w: { type: git, url: ../widget, pipeline: true } }`);
  const file = join(origin.folder, '.headrace.yaml');
  await writeFile(file, `${FILE}  new: { when: { branches: [main] }, steps: ['true'] }\n`);
  expect((await run('plan', '--branch', 'topic')).stdout).toMatch(
    /NOT BUILT.*w\/new +it runs only on the branches main/s,
  );
  const { plan } = JSON.parse((await run('try', '--like-push', '--wait', '--json')).stdout);
  expect(plan).toMatchObject([
    { builder: 'w/test', result: 'success' },
    { builder: 'w/new', result: 'success' },
  ]);

  await writeFile(file, `${FILE}  locked: { locks: db, steps: ['true'] }\n`);
  expect(await run('plan')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/\.headrace\.yaml:4:20 .*the lock "db" is not granted/),
  });
});

test('"plan" goes by the workflows of a folder, and by the workers and the grant once a farm has it', async () => {
  const farm = await newFarm();
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({
    '.github/workflows/ci.yml': `on: push
jobs:
  gpu: { runs-on: gpu, steps: [{ run: make }] }
  system: { runs-on: self-hosted, steps: [{ run: sudo make install }] }`,
  });
  const options = { cwd: origin.folder, env: farm.env, extendEnv: false };
  const plan = async () => (await execa(process.execPath, [CLI, 'plan'], options)).stdout;
  expect(await plan()).toMatch(/1 +widget\/ci\/gpu\n.*widget\/ci\/system +not run here: it uses sudo/s);

  await farm.start(`workers: { here: { type: local } }
repositories: { w: { type: git, url: ../widget, pipeline: { files: '.github/workflows/*', allow: ci } } }`);
  expect(await plan()).toMatch(/1 +w\/ci\/system\n.*w\/ci\/gpu +not run here: no worker .*"gpu"/s);
});
