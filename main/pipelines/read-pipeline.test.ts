import { expect, test } from 'vitest';
import { builtIns } from '../built-ins.ts';
import { formatError } from '../config/invalid-config.ts';
import { loadText } from '../config/load.ts';
import { withGrantedWorkers } from '../model/grant.ts';
import { farmWith, fileOf, read } from './pipeline.fixture.ts';
import { readPipeline } from './read-pipeline.ts';

const farm = await farmWith('{ workers: [fast], locks: [database] }');
const context = { repository: 'widget', catalog: builtIns, farm };

async function errorsIn(text: string | Buffer): Promise<string[]> {
  return (await read(text, farm)).errors.map(formatError);
}

test("builders get their repository's name, a folder of their own, a clean checkout and strict steps", async () => {
  const { builders, errors } = await read(
    `builders:
      test: { matrix: { node: [22, 24] }, locks: database, steps: [npm test] }
      pack: { needs: test, steps: [{ name: checkout, command: ls }] }`,
    farm,
  );
  expect(errors).toEqual([]);
  expect([...builders.keys()]).toEqual(['widget/test-22', 'widget/test-24', 'widget/pack']);
  expect(builders.get('widget/test-22')).toMatchObject({
    group: 'widget/test',
    builddir: '.pipelines/widget/test-22',
    env: { CI: 'true' },
    cancelSuperseded: true,
    pipeline: { repository: 'widget', file: '.headrace.yaml' },
    steps: [
      { name: 'checkout', options: { mode: 'copy' }, checksOut: ['widget'] },
      { type: 'shell', haltOnFailure: true },
    ],
  });
  expect(builders.get('widget/pack')).toMatchObject({
    needs: ['widget/test-22', 'widget/test-24'],
    steps: [{ name: 'checkout-2' }, { name: 'checkout' }],
  });
});

test("a checkout that is written, or is a factory's, is the only one", async () => {
  const { builders } = await read(
    `builders:
      written: { steps: [ls, { type: checkout, mode: update }] }
      made: { factory: npm }`,
    farm,
  );
  const checkouts = [...builders.values()].map(({ steps }) => steps.flatMap(({ checksOut }) => checksOut));
  expect(checkouts).toEqual([['widget'], ['widget']]);
});

test('on the default branch, only a builder that asks for it is superseded', async () => {
  const text = 'builders: { a: { steps: [ls] }, b: { cancelSuperseded: true, steps: [ls] } }';
  const { builders } = await readPipeline([fileOf('a.yaml', text)], { ...context, onDefaultBranch: true });
  expect([...builders.values()].map(({ cancelSuperseded }) => cancelSuperseded)).toEqual([false, true]);
});

test('a builder has the workers that are granted at present', async () => {
  const { builders } = await read(
    'builders: { any: { steps: [ls] }, one: { workers: fast, steps: [ls] } }',
    farm,
  );
  const workersUnder = async (grant: string) => {
    const later = await farmWith(grant);
    return [...builders.values()].map((builder) => withGrantedWorkers(builder, later)?.workers);
  };
  expect(await workersUnder('true')).toEqual([['fast', 'signer'], ['fast']]);
  expect(await workersUnder('{ workers: signer }')).toEqual([['signer'], []]);
  expect(await workersUnder('false')).toEqual([undefined, undefined]);
});

test('errors come all at once, with their line, column and remedy', async () => {
  expect(
    await errorsIn('builders:\n  a:\n    step: [ls]\n    when: { cron: often, branch: main }\n'),
  ).toEqual([
    '.headrace.yaml:2:3  builders.a: "steps" is missing. Add it, or a "factory".',
    '.headrace.yaml:3:5  builders.a.step: "step" is not an option here. Did you mean "steps"?',
    '.headrace.yaml:4:19  builders.a.when.cron[0]: expected five cron fields, such as "30 2 * * 1-5".',
    '.headrace.yaml:4:26  builders.a.when.branch: "branch" is not an option here. Did you mean "branches"?',
  ]);
});

test.each([
  ['workers: signer', 'the worker "signer" is not granted. Add it to repositories.widget.pipeline.workers'],
  ['matrix: { worker: [fast, signer] }', 'the worker "signer" is not granted'],
  ['matrix: { n: [1], include: [{ n: 2, worker: signer }] }', 'the worker "signer" is not granted'],
  ['locks: production', 'the lock "production" is not granted. Add it to repositories.widget.pipeline.locks'],
  ["locks: '%(which)s'", "a lock's name cannot come from a property"],
  ['builddir: deploy', "cannot choose its builders' folders"],
  ['needs: deploy', 'in this file, there is no builder "deploy"'],
  ['needs: other/a', 'in this file, there is no builder "other/a"'],
  ['needs: a', 'is a cycle'],
  ['mergeRequests: decide', "cannot call a plugin's function"],
])('a builder cannot have "%s"', async (option, message) => {
  expect(await errorsIn(`builders: { a: { ${option}, steps: [ls] } }`)).toEqual([
    expect.stringContaining(message),
  ]);
});

test.each([
  ['type: masterShell, command: ls', 'cannot run a command on the master'],
  ['type: trigger, schedulers: ship', 'cannot trigger'],
  ['type: upload, src: a, dest: farm.yaml', "cannot write the master's files"],
  ['type: download, src: secrets.json', 'only the artifacts of what it needs'],
  ['type: download, from: upstream', 'only the artifacts of what it needs'],
  ['type: checkout, repository: other', 'only its own repository'],
  ['type: checkout, fetch: worker', "the repository's password"],
  ['type: checkout, workdir: ../../deploy', "a folder inside the builder's"],
  ['command: ls, locks: production', 'the lock "production" is not granted'],
  ["command: ls, locks: '%(which:-production)s'", "a lock's name cannot come from a property"],
  ['command: ls, doStepIf: decide', "cannot call a plugin's function"],
  ['type: setProperty, command: ls, extractFn: decide', "cannot call a plugin's function"],
])('a step cannot have "%s"', async (options, message) => {
  expect(await errorsIn(`builders: { a: { steps: [{ ${options} }] } }`)).toEqual([
    expect.stringContaining(message),
  ]);
});

test('a factory cannot check out another repository, and a file has no section but builders', async () => {
  expect(
    await errorsIn('builders: { a: { factory: { type: npm, checkout: { repository: other } } } }'),
  ).toEqual([expect.stringContaining('only its own repository')]);
  expect(await errorsIn('plugins: [./evil.js]\nx-anchors: {}')).toEqual([
    '.headrace.yaml:1:1  plugins: "plugins" is not a section of a pipeline. It belongs in farm.yaml.',
  ]);
});

test('with no farm, workers and locks are not checked', async () => {
  expect((await read('builders: { a: { workers: any, locks: all, steps: [ls] } }')).errors).toEqual([]);
});

test('sizes, matrices and graphs have limits', async () => {
  const axis = (length: number): string => JSON.stringify(Array.from({ length }, (_, index) => index));
  const matrix = (length: number, rest = 'steps: [ls]'): string =>
    `{ matrix: { n: ${axis(length)} }, ${rest} }`;
  expect(await errorsIn('#'.repeat(600_000))).toEqual([expect.stringContaining('limit of 512 KiB')]);
  expect(await errorsIn(`builders: { a: ${matrix(500)} }`)).toEqual([]);
  expect(await errorsIn(`builders: { a: ${matrix(501)} }`)).toEqual([
    expect.stringContaining('limit of 500 builders'),
  ]);
  expect(await errorsIn(`builders: { a: ${matrix(500, `steps: [${'x'.repeat(15_000)}]`)} }`)).toEqual([
    expect.stringContaining('limit of 6 MiB'),
  ]);
  expect(await errorsIn(`builders: { a: ${matrix(51)}, b: ${matrix(50, 'needs: a, steps: [ls]')} }`)).toEqual(
    [expect.stringContaining('limit of 2500 pairs')],
  );
  const many = Array.from({ length: 101 }, (_, index) => fileOf(`ci/${index}.yaml`, ''));
  expect((await readPipeline(many, context)).errors[0].message).toContain('limit of 100 files');
});

test('a file that is empty, not Unicode, a link or a workflow with no jobs is an error, and no file is none', async () => {
  const errorsOf = async (...files: ReturnType<typeof fileOf>[]) =>
    (await readPipeline(files, context)).errors.map(({ message }) => message).join();
  expect(await errorsOf()).toBe('');
  expect(await errorsOf(fileOf('a.yaml', ''))).toContain('expected "builders:"');
  expect(await errorsOf(fileOf('a.yaml', Buffer.from('# caf\xe9', 'latin1')))).toContain('not UTF-8');
  expect(await errorsOf({ ...fileOf('a.yaml', '/etc/passwd'), isLink: true })).toContain('symbolic link');
  expect(await errorsOf(fileOf('.github/workflows/ci.yml', 'on: push'))).toContain('jobs');
  expect(
    await errorsOf(
      fileOf('a.yaml', 'builders: { lint: { steps: [ls] } }'),
      fileOf('b.yaml', 'builders: { Lint: { steps: [ls] } }'),
    ),
  ).toBe('the name "widget/Lint" is taken, by a builder of a.yaml. Rename one.');
});

test.each([
  ['{ type: svn, url: "svn://example.org/a", pipeline: true }', 'a pipeline needs git, and a is svn'],
  ['{ type: git, url: a, pipeline: { workers: fats } }', 'there is no worker "fats"'],
  ['{ type: git, url: a, pipeline: { secrets: { npm: {} } } }', 'give "branches" or "tags"'],
  ['{ type: git, url: a, pipeline: { lock: a } }', 'Did you mean "locks"?'],
])('farm.yaml cannot have the repository %s', async (repository, message) => {
  const loaded = await loadText('/nowhere/farm.yaml', `repositories: { a: ${repository} }`, builtIns);
  expect(loaded).toMatchObject({ errors: [{ message: expect.stringContaining(message) }] });
});
