import { expect, test } from 'vitest';
import { builtIns } from '../built-ins.ts';
import { nameRepository } from './editing/name-repository.ts';
import { renameEntry } from './editing/rename.ts';
import { describeSections } from './editing/sections.ts';
import { errorsOf, farmOf } from './load.fixture.ts';

const WORKERS = 'workers: { here: { type: local }, there: { type: local } }\n';
const withBuilder = (options: string, top = ''): string => `${WORKERS}${top}builders:\n  b: { ${options} }\n`;
const withMatrix = (matrix: string): string => withBuilder(`workers: here, steps: [make], matrix: ${matrix}`);

async function builderOf(options: string, top = '') {
  return (await farmOf(withBuilder(`workers: here, ${options}`, top))).builders.get('b');
}

async function cellsOf(matrix: string) {
  const { builders } = await farmOf(withMatrix(matrix));
  return Object.fromEntries([...builders.values()].map(({ name, properties }) => [name, properties]));
}

test('a builder is as strict as its farm, unless it says otherwise', async () => {
  const halts = async (options: string, top = '') =>
    (await builderOf(`steps: [make], ${options}`, top)).steps[0].haltOnFailure;
  expect(await halts('')).toBe(false);
  expect(await halts('strict: true')).toBe(true);
  expect(await halts('', 'strict: true\n')).toBe(true);
  expect(await halts('strict: false', 'strict: true\n')).toBe(false);
});

test('in a strict builder, a step that may fail or that says so does not halt, and env can change CI', async () => {
  const { steps, env } = await builderOf(`strict: true, env: { CI: null }, steps: [
    { command: a, flunkOnFailure: false }, { command: b, haltOnFailure: false }, { type: test, command: c }]`);
  expect(steps.map((step) => step.haltOnFailure)).toEqual([false, false, true]);
  expect(env).toEqual({ CI: null });
});

test('a command alone is a shell step, even where YAML sees a truth value', async () => {
  const { steps } = await builderOf('steps: [npm ci, true]');
  expect(steps).toMatchObject([
    { name: 'npm ci', type: 'shell', options: { command: 'npm ci' } },
    { name: 'true', type: 'shell', options: { command: 'true' } },
  ]);
});

test.each([
  ['npm run check:types', 'npm run check:types', undefined],
  ['ruff format --check', 'ruff format', 'ruff format --check'],
  ['./ci/test.sh unit fast again', './ci/test.sh unit fast', './ci/test.sh unit fast again'],
  ['make all; make check', 'make all', 'make all; make check'],
  ['curl https://me:horse@example.org', 'curl', expect.not.stringContaining('horse')],
  ['CC=clang make', 'shell', 'CC=clang make'],
  ['. $HOME/env', 'shell', '. $HOME/env'],
])('the command "%s" alone is named "%s"', async (command, name, description) => {
  const { steps } = await builderOf(`steps: ['${command}']`);
  expect(steps[0].name).toBe(name);
  expect(steps[0].options.description).toEqual(description);
});

test('an error in a command alone points at it, and one with a colon is told to use quotes', async () => {
  const text = `${WORKERS}builders:\n  b:\n    workers: here\n    steps:\n      - echo %(secret:no)s\n      - echo a: b\n`;
  expect(await errorsOf(text)).toEqual([
    expect.stringMatching(/^6:9 .*there is no secret "no"/),
    expect.stringMatching(/^7:9 .*Put the command in quotes/),
  ]);
});

test('exclude leaves out what it matches, and include adds properties or builders', async () => {
  const matrix = `{ node: [22, 24], db: [pg, my], exclude: [{ node: 22, db: my }],
    include: [{ node: 24, cover: yes }, { db: pg, node: 26, new: yes }] }`;
  expect(await cellsOf(matrix)).toEqual({
    'b-22-pg': { node: '22', db: 'pg' },
    'b-24-pg': { node: '24', db: 'pg', cover: 'yes' },
    'b-24-my': { node: '24', db: 'my', cover: 'yes' },
    'b-26-pg': { node: '26', db: 'pg', new: 'yes' },
  });
});

test('builders that the axes cannot tell apart are named by all their values', async () => {
  expect(Object.keys(await cellsOf('{ include: [{ cc: gcc, v: 3.10 }, { cc: clang }] }'))).toEqual([
    'b-gcc-3.10',
    'b-clang',
  ]);
  expect(Object.keys(await cellsOf('{ n: [1], include: [{ n: 2, m: a }, { n: 2, m: b }] }'))).toEqual([
    'b-1',
    'b-2-a',
    'b-2-b',
  ]);
});

test('include can give a builder its worker', async () => {
  const { builders } = await farmOf(withMatrix('{ os: [a, b], include: [{ os: b, worker: there }] }'));
  expect([...builders.values()].map(({ workers }) => workers)).toEqual([['here'], ['there']]);
});

test('an include or exclude of plain values is an axis, and an empty one is nothing', async () => {
  expect(await cellsOf('{ include: [x, y], exclude: z }')).toEqual({
    'b-x-z': { include: 'x', exclude: 'z' },
    'b-y-z': { include: 'y', exclude: 'z' },
  });
  expect(await cellsOf('{ n: [1], exclude: [], include: [] }')).toEqual({ 'b-1': { n: '1' } });
});

test.each([
  [
    '{ node: [1], exclude: [{ nodes: 1 }] }',
    /exclude\[0\]\.nodes: there is no axis "nodes". Did you mean "node"/,
  ],
  ['{ node: [1], exclude: [{ node: 1 }] }', /leaves no builder/],
  ['{ node: [1], include: [{}] }', /include\[0\]: this entry is empty/],
  ['{ node: [1], include: [a, { b: c }] }', /expected a list of combinations/],
  ['{ node: [1], include: [{ worker: where }] }', /there is no worker "where"/],
  [`{ include: [${Array.from({ length: 1001 }, (_, n) => `{ n: ${n} }`).join()}] }`, /gives 1001 builders/],
  [`{ n: [1], include: [${'{ a: 1 },'.repeat(2001)}] }`, /limit of 2000 values/],
])('a wrong matrix is refused (%#)', async (matrix, error) => {
  expect(await errorsOf(withMatrix(matrix))).toEqual([expect.stringMatching(error)]);
});

test('a rename reaches a command alone, and the workers of include and exclude', () => {
  const sections = describeSections(builtIns);
  const text = withBuilder(
    `steps: ['echo %(secret:old)s'], matrix: { worker: [here], n: [1, 2], exclude: [{ worker: here, n: 1 }] }`,
    'secrets: { old: { env: A } }\n',
  );
  expect(renameEntry(text, 'secrets', { kind: 'secret', from: 'old', to: 'new' }, sections).text).toBe(
    text.replaceAll('old', 'new'),
  );
  const renamed = renameEntry(text, 'workers', { kind: 'worker', from: 'here', to: 'near' }, sections);
  expect(renamed.text).toBe(text.replaceAll(/\bhere/g, 'near'));
  expect(renamed.renames.at(-1)).toEqual({ kind: 'builder', from: 'b-here-2', to: 'b-near-2' });
});

test('a command that is spelled like a type of step is not taken for one', () => {
  const text = withBuilder(
    'workers: here, steps: [checkout]',
    'repositories: { r: { type: git, url: r } }\n',
  );
  expect(nameRepository(text, describeSections(builtIns))).toBe(text);
});
