import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import { builtIns } from '../built-ins.ts';
import { loadText } from '../config/load.ts';
import type { ProblemView } from '../model/views/results/problem.ts';
import { defineStep, text, z } from './plugin.ts';

const fetchAndCheck = defineStep({
  options: z.object({}),
  checksOut: () => [{}],
  async run(step) {
    await step.checkout({ mode: 'update', workdir: 'build' });
    return step.run({ command: 'sh check.sh' });
  },
});

const handOver = defineStep({
  options: z.object({ to: text() }),
  awaits: ({ to }) => [to],
  run: () => Promise.resolve({ result: 'success' }),
});

const announce = defineStep({
  options: z.object({ to: text() }),
  triggers: ({ to }) => [to],
  run: () => Promise.resolve({ result: 'success' }),
});

const undecided = defineStep({
  options: z.object({}),
  triggers: () => {
    throw new Error('It cannot tell');
  },
});

async function startWithRepository() {
  const farm = await BuildHarness.forTest({ steps: { fetchAndCheck } });
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  await repository.commit({ 'check.sh': 'true\n' });
  await farm.start(`
repositories: { widget: { type: git, url: ${repository.folder}, pollInterval: 0 } }
workers: { here: { type: local } }
builders: { b: { workers: here, bisect: true, steps: [{ type: fetchAndCheck }] } }
`);
  return { farm, repository };
}

function load(builders: string) {
  const config = `
workers: { here: { type: local } }
locks: { db: {} }
schedulers: { kids: { type: triggerable, builders: child } }
builders: ${builders}`;
  return loadText('farm.yaml', config, {
    ...builtIns,
    steps: { ...builtIns.steps, handOver, announce, undecided },
  });
}

test("a try is built by a builder whose checkout is a plugin's", async () => {
  const { farm, repository } = await startWithRepository();
  await writeFile(join(repository.folder, 'check.sh'), 'echo patched\n');
  const { buildset } = await farm.client.post<{ buildset: number }>('/try', { folder: repository.folder });
  expect((await farm.finished(buildset)).result).toBe('success');
  expect(await farm.text({ builder: 'b', number: 1 }, 'fetchAndCheck')).toContain('patched');
});

test("a plugin's step that checks out and then fails is bisected", async () => {
  const { farm, repository } = await startWithRepository();
  await farm.build('b');
  const culprit = await repository.commit({ 'check.sh': 'false\n' });
  await repository.commit({ notes: 'more' });
  await farm.build('b');
  const found = await farm.until(async () => (await farm.list<ProblemView>('/problems'))[0]?.culprit);
  expect(found.revision).toBe(culprit);
});

test("a plugin's step whose checkout fails opens no problem", async () => {
  const { farm } = await startWithRepository();
  await farm.build('b');
  expect((await farm.build('b', { branch: 'mistyped' })).result).toBe('failure');
  expect(await farm.list('/problems')).toEqual([]);
});

test.for(['announce', 'handOver'])(
  'the side effects that the step %s triggers are warned of',
  async (type) => {
    const loaded = await load(`
  parent: { workers: here, steps: [{ name: test, command: make }, { type: ${type}, to: kids }] }
  child: { workers: here, steps: [{ command: deploy, sideEffects: true }] }`);
    expect(loaded.ok && (await loaded.warnings())).toMatchObject([
      { message: expect.stringContaining('triggers side effects through "kids"') },
    ]);
  },
);

test.for([
  ['handOver', false],
  ['announce', true],
])('the step %s may trigger a builder that wants the lock of its build: %s', async ([type, ok]) => {
  const loaded = await load(`
  parent: { workers: here, locks: [db], steps: [{ type: ${type}, to: kids }] }
  child: { workers: here, locks: [db], steps: [{ command: make }] }`);
  expect(loaded.ok).toBe(ok);
});

test('a type that throws when it is asked gives an error at its step', async () => {
  expect(await load('{ child: { workers: here, steps: [{ type: undecided }] } }')).toMatchObject({
    errors: [{ line: 5, message: expect.stringContaining('It cannot tell') }],
  });
});
