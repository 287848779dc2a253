import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';

const PIPELINE = `builders:
  lint: { locks: db, when: { files: ['src/**'] }, steps: ['true'] }

  # The suite.
  test:
    matrix: { n: [1, 2] }

    steps: ['true']
  # Not about the tests.
  deploy: { needs: test, steps: [{ command: 'echo %(secret:sentry)s', doStepIf: { branch: main } }] }
  release: { when: { tags: ['v*'] }, requires: gpu, steps: ['echo %(secret:npm)s'] }
`;

async function farmWith(files: Record<string, string>) {
  const farm = await (await BuildHarness.forTest()).start('');
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  const revision = await origin.commit(files);
  const propose = () => farm.client.post('/projects/proposal', { location: origin.folder });
  const add = (body: object) =>
    farm.client.post('/projects', { name: 'widget', url: origin.folder, ...body });
  return { farm, origin, revision, propose, add, file: join(origin.folder, '.headrace.yaml') };
}

test('a pipeline is shown with what to grant, and its first build deploys nothing', async () => {
  const { farm, revision, propose, add } = await farmWith({ '.headrace.yaml': PIPELINE });
  const { pipeline, canWritePipeline } = await propose();
  expect(canWritePipeline).toBe(false);
  expect(pipeline).toMatchObject({
    isCommitted: true,
    locks: ['db'],
    secrets: [
      { name: 'sentry', builders: ['deploy'], grant: { branches: ['main'] } },
      { name: 'npm', builders: ['release'], grant: { tags: ['v*'] }, refs: 'the tags v*' },
    ],
    warnings: [expect.stringMatching(/^release will wait.*"gpu"/)],
  });
  expect(pipeline.plan.builders.slice(-2)).toEqual([
    { name: 'deploy', needs: ['test-1', 'test-2'], runs: true, reason: '' },
    { name: 'release', needs: [], runs: false, reason: 'it runs only on the tags v*' },
  ]);

  const { buildset } = await add({
    pipeline: { locks: ['db'], secrets: { sentry: { branches: ['main'] } } },
  });
  const { result, plan } = await farm.finished(buildset);
  expect(result).toBe('success');
  expect(plan.map(({ builder }) => builder)).toEqual(['widget/lint', 'widget/test-1', 'widget/test-2']);

  await farm.until(async () => (await farm.list('/builders')).length > 0);
  const params = { name: 'widget/test-2' };
  expect(await farm.client.get('/builders/:name/definition', { params })).toEqual({
    ...{ repository: 'widget', branch: 'main', revision, file: '.headrace.yaml', line: 5 },
    text: "test:\n  matrix: { n: [1, 2] }\n\n  steps: ['true']",
  });
});

test('a proposal is written as an uncommitted pipeline, tried at once, and built when it is committed', async () => {
  const { farm, origin, propose, add, file } = await farmWith({ Makefile: 'all:\n\techo built\n' });
  const { recipes, canWritePipeline } = await propose();
  expect(canWritePipeline).toBe(true);
  await writeFile(join(origin.folder, 'Makefile'), 'an unfinished edit');
  const { buildset } = await add({
    steps: [...recipes[0].steps, { command: 'echo done' }],
    writePipeline: true,
  });
  expect(await farm.finished(buildset)).toMatchObject({
    result: 'success',
    builds: [{ builder: 'widget/build' }],
  });
  expect(await origin.git('status', '--porcelain')).toBe(' M Makefile\n?? .headrace.yaml');
  expect(await readFile(file, 'utf8')).toMatch(/steps:\n +- type: compile\n.*- echo done\n$/s);
  expect((await propose()).pipeline).toMatchObject({ isCommitted: false });

  await origin.git('checkout', 'Makefile');
  await farm.client.post('/repositories/widget/poll');
  const revision = await origin.commit({});
  await farm.client.post('/repositories/widget/poll');
  expect(await farm.buildWhen('widget/build', 2)).toMatchObject({ result: 'success', revision });
});

test('no file is left by a refused project, and none is overwritten', async () => {
  const { farm, origin, add, file } = await farmWith({ README: '' });
  const project = { steps: [{ command: 'make' }], writePipeline: true };
  await expect(add({ ...project, pipeline: { workers: ['nobody'] } })).rejects.toThrow(
    'there is no worker "nobody"',
  );
  const onMaster = {
    ...project,
    name: 'widget',
    url: origin.folder,
    steps: [{ type: 'masterShell', command: 'ls' }],
  };
  expect((await farm.client.post('/projects/preview', onMaster)).errors).toMatchObject([
    { path: 'builders.widget.steps[0].type' },
  ]);
  await expect(add(onMaster)).rejects.toThrow('cannot run a command on the master');
  expect(existsSync(file)).toBe(false);

  await writeFile(file, 'mine');
  await expect(add(project)).rejects.toThrow('There is already a');
  expect(await readFile(file, 'utf8')).toBe('mine');
});

test('a pipeline with errors shows them, and can be added with no build', async () => {
  const { propose, add } = await farmWith({ '.headrace.yaml': 'builders:\n  a: { stepz: [make] }\n' });
  expect((await propose()).pipeline.plan.errors).toContainEqual(
    expect.objectContaining({ line: 2, column: 8 }),
  );
  expect(await add({ pipeline: {} })).toEqual({ buildset: null });
});

test.each([false, true])(
  'the proposed tools reach the builder (in a pipeline: %j)',
  async (writePipeline) => {
    const { farm, propose, add, file } = await farmWith({ 'package.json': '{}', '.nvmrc': '>=18' });
    const [{ tools }] = (await propose()).recipes;
    const { buildset } = await add({ tools, steps: [{ command: 'true' }], writePipeline });
    expect(await farm.finished(buildset)).toMatchObject({ result: 'success' });
    const text = await readFile(writePipeline ? file : join(farm.home, 'farm.yaml'), 'utf8');
    expect(text).toMatch(/tools:[\s{]+node: ['"]>=18/);
  },
);

test("a working folder's status stays that of main while a topic is checked out, whose commits are built too", async () => {
  const { farm, origin, revision, propose, add } = await farmWith({ 'check.sh': 'true' });
  await origin.git('checkout', '-b', 'topic');
  expect(await propose()).toMatchObject({ branch: 'main', addedAs: null });
  await farm.finished((await add({ steps: [{ type: 'checkout' }, { command: 'sh check.sh' }] })).buildset);
  expect(await propose()).toMatchObject({ name: 'widget-2', addedAs: 'widget' });
  await farm.client.post('/repositories/widget/poll');

  await origin.commit({ 'check.sh': 'false' });
  await farm.client.post('/repositories/widget/poll');
  const statusOf = (query: object) => farm.client.get('/repositories/widget/status', { query });
  await farm.until(async () => (await statusOf({ branch: 'topic' })).state === 'failed');
  expect(await statusOf({})).toMatchObject({ revision, state: 'passed' });
});

test("a deleted project's name is refused until its history is continued or set aside", async () => {
  const { farm, add } = await farmWith({ README: '' });
  const steps = [{ type: 'checkout' }];
  const firstBuildOf = async (body: object) => {
    const { builds } = await farm.finished((await add({ steps, ...body })).buildset);
    await farm.reconfigure('');
    return builds[0].number;
  };
  expect(await firstBuildOf({})).toBe(1);
  await expect(add({ steps })).rejects.toThrow('A deleted project was called "widget"');
  expect(await firstBuildOf({ history: 'continue' })).toBe(2);
  expect(await firstBuildOf({ history: 'new' })).toBe(1);
  expect(await farm.list('/builders/widget-old/builds')).toHaveLength(2);
});

test('a path that is pasted in quotes is found', async () => {
  const { farm, origin } = await farmWith({ Makefile: '' });
  for (const location of [`"${origin.folder}"`, `'${origin.folder}'`])
    expect(await farm.client.post('/projects/proposal', { location })).toMatchObject({ url: origin.folder });
});

test('the first build of a project with a submodule has its files', async () => {
  const { farm, origin, propose, add } = await farmWith({ Makefile: 'all:\n\tcat lib/sums.c\n' });
  const lib = await TestRepository.create(join(farm.folder, 'lib'));
  await lib.commit({ 'sums.c': '' });
  await origin.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '../lib');
  await origin.commit({});
  const [{ steps }] = (await propose()).recipes;
  expect(await farm.finished((await add({ steps })).buildset)).toMatchObject({ result: 'success' });
});
