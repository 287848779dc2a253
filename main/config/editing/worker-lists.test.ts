import { expect, test } from 'vitest';
import { valueOf } from './edit.ts';
import { addToWorkerLists } from './worker-lists.ts';

const add = (text: string, ...builders: string[]) =>
  addToWorkerLists(
    text,
    'new',
    builders.map((name) => ({ section: 'builders', name })),
  );

test('a worker joins lists of every style, and all comments stay', () => {
  const text = `# Our farm
repositories:
  app: { url: x, pipeline: { workers: [a] } } # granted
builders:
  one:
    workers: a # the fast one
  flow: { workers: [a, b] }
  block:
    workers:
      - a # first
      # the spare
      - b
  has: { workers: [new] }
  other: { workers: a }
`;
  const edited = addToWorkerLists(add(text, 'one', 'flow', 'block', 'has'), 'new', [
    { section: 'repositories', name: 'app' },
  ]);
  expect(edited).toBe(
    text
      .replace('[a] }', '[a, new] }')
      .replace('a # the fast', '[a, new] # the fast')
      .replace('[a, b]', '[a, b, new]')
      .replace('- b\n', '- b\n      - new\n'),
  );
});

const SHARED = 'builders:\n  one: { workers: &all [a, b] }\n  two: { workers: *all }\n';

test('a list that is shared through an anchor grows only for the builders that were chosen', () => {
  const workersAfter = (...builders: string[]) =>
    Object.values(valueOf(add(SHARED, ...builders)).builders).map(({ workers }) => workers.join());
  expect(workersAfter('one', 'two')).toEqual(['a,b,new', 'a,b,new']);
  expect(workersAfter('two')).toEqual(['a,b', 'a,b,new']);
  expect(() => add(SHARED, 'one')).toThrow('Edit farm.yaml by hand');
});

test.each(['{ requires: [linux] }', '{ workers: a, matrix: { worker: [a, b] } }'])(
  'the builder %s has no list to add to',
  (builder) =>
    expect(() => add(`builders:\n  one: ${builder}\n`, 'one')).toThrow('"one" has no list of workers'),
);
