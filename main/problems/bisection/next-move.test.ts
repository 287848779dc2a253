import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Outcome } from '../../model/problem.ts';
import { nextMove } from './next-move.ts';

type Graph = Record<string, string[]>;

function line(length: number): Graph {
  return Object.fromEntries(Array.from({ length }, (_, index) => [`${index + 1}`, [`${index}`]]));
}

/** Plays a whole bisection, in which `0` passed and `bad` failed. */
function bisect(graph: Graph, bad: string, build: (revision: string, run: number) => Outcome, capacity = 1) {
  const commits = new Map(Object.entries(graph).map(([revision, parents]) => [revision, { parents }]));
  const bisectResults = [
    { revision: '0', outcome: 'passed' as Outcome },
    { revision: bad, outcome: 'failed' as Outcome },
  ];
  for (let rounds = 0; ; rounds++) {
    const next = nextMove({ commits, bad, bisectResults, capacity });
    if (next.state !== 'running') return { ...next, rounds, builds: bisectResults.length - 2 };
    expect(next.wanted).not.toEqual([]);
    for (const revision of next.wanted.slice(0, capacity))
      bisectResults.push({ revision, outcome: build(revision, bisectResults.length - 2) });
  }
}

const from = (culprit: number) => (revision: string) => (Number(revision) >= culprit ? 'failed' : 'passed');
const failingOn = (revisions: string[]) => (revision: string) =>
  revisions.includes(revision) ? 'failed' : 'passed';

test('any culprit among 64 commits is found and confirmed in 9 builds', () => {
  for (let culprit = 1; culprit <= 64; culprit++)
    expect(bisect(line(64), '64', from(culprit))).toMatchObject({
      state: 'found',
      suspects: [`${culprit}`],
      builds: 9,
    });
});

test('four workers need at most five rounds for them', () => {
  for (let culprit = 1; culprit <= 64; culprit++) {
    const { suspects, rounds } = bisect(line(64), '64', from(culprit), 4);
    expect(suspects).toEqual([`${culprit}`]);
    expect(rounds).toBeLessThanOrEqual(5);
  }
});

test('even a lone suspect is confirmed', () => {
  expect(bisect(line(1), '1', from(1))).toMatchObject({ state: 'found', suspects: ['1'], builds: 4 });
});

test('commits that do not compile are passed over, and widen the verdict only if they hide the culprit', () => {
  const broken = (culprit: number) => (revision: string) =>
    Number(revision) >= 20 && Number(revision) <= 40 ? 'unknown' : from(culprit)(revision);
  expect(bisect(line(64), '64', broken(50))).toMatchObject({ state: 'found', suspects: ['50'] });
  expect(bisect(line(64), '64', broken(50)).builds).toBeLessThanOrEqual(15);
  const { state, suspects } = bisect(line(64), '64', broken(30));
  expect([state, suspects?.at(0), suspects?.at(-1)]).toEqual(['range', '20', '41']);
});

const MERGED = { a: ['0'], x: ['0'], y: ['x'], z: ['y'], merge: ['a', 'z'], tip: ['merge'] };

test.each([
  ['y', ['y', 'z', 'merge', 'tip']],
  ['x', ['x', 'y', 'z', 'merge', 'tip']],
  ['a', ['a', 'merge', 'tip']],
  ['merge', ['merge', 'tip']],
])('around a merge, %s is found', (culprit, failing) => {
  expect(bisect(MERGED, 'tip', failingOn(failing))).toMatchObject({ state: 'found', suspects: [culprit] });
});

test('a merge that brings back an old failure is the culprit', () => {
  const graph = { x: ['older'], merge: ['0', 'x'] };
  expect(bisect(graph, 'merge', failingOn(['older', 'x', 'merge']))).toMatchObject({ suspects: ['merge'] });
});

test.each<[string, (revision: string, run: number) => Outcome]>([
  ['failed only once', () => 'passed'],
  ['fails every other time', (_, run) => (run % 2 === 0 ? 'failed' : 'passed')],
  ['now fails everywhere', () => 'failed'],
])('a test that %s blames nobody', (_, build) => {
  expect(bisect(line(16), '16', build)).toMatchObject({ state: 'flaky', suspects: [] });
});

test('a failure that cannot be repeated ends the search', () => {
  expect(bisect(line(16), '16', () => 'unknown')).toMatchObject({ state: 'inconclusive', builds: 2 });
});

test('after a force-push, nobody is blamed for what already failed where the histories part', () => {
  const graph = { x: ['fork'], y: ['x'] };
  expect(bisect(graph, 'y', failingOn(['fork', 'x', 'y']))).toMatchObject({ state: 'inconclusive' });
  expect(bisect(graph, 'y', failingOn(['x', 'y']))).toMatchObject({ state: 'found', suspects: ['x'] });
});

test('in any history the verdict holds the culprit, and is exact if every commit compiles', () => {
  const commit = fc.record({
    parents: fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
    compiles: fc.boolean(),
  });
  const history = fc.array(commit, { minLength: 1, maxLength: 30 });
  const check = fc.property(
    history,
    fc.nat(),
    fc.integer({ min: 1, max: 4 }),
    fc.boolean(),
    (commits, pick, capacity, isWhole) => {
      // Each commit has the one before it among its parents, so the last one reaches them all.
      const parentsOf = (parents: number[], index: number) => [
        ...new Set([...parents.slice(1).map((n) => n % (index + 1)), index]),
      ];
      const graph = Object.fromEntries(
        commits.map(({ parents }, index) => [index + 1, parentsOf(parents, index).map(String)]),
      );
      const culprit = (pick % commits.length) + 1;
      const compiles = (n: number) => isWhole || n === 0 || n === commits.length || commits[n - 1].compiles;
      const build = (revision: string) => (compiles(Number(revision)) ? from(culprit)(revision) : 'unknown');

      const { state, suspects } = bisect(graph, `${commits.length}`, build, capacity);
      if (isWhole) expect([state, suspects]).toEqual(['found', [`${culprit}`]]);
      else expect(suspects).toContain(`${culprit}`);
    },
  );
  fc.assert(check, { seed: 8, numRuns: 1000 });
});
