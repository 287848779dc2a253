import { expect, onTestFinished, test, vi } from 'vitest';
import { addPastBuild, type PastBuild } from '../../e2e/support/history.ts';
import { Database } from '../store/database/database.ts';
import { openStore } from '../store/store.ts';
import { inSlices } from '../upkeep/slices.ts';
import { readTrends } from './read-trends.ts';
import { readSlowestTests } from './slowest-tests.ts';

function historyOf(builds: PastBuild[]) {
  const store = openStore(':memory:', () => undefined);
  onTestFinished(() => store.close());
  for (const build of builds) addPastBuild(store, build);
  const trends = (query = {}) =>
    inSlices(readTrends(store, { builder: 'full', limit: 100, since: 0, ...query }));
  return {
    trends,
    numbers: async (query = {}) => (await trends(query)).builds.map(({ number }) => number),
    measure: async (name: string) => (await trends()).measures.find((measure) => measure.name === name),
    slowest: (branch?: string, limit = 10) =>
      inSlices(readSlowestTests(store, { builder: 'full', branch }, limit)),
  };
}

test('only finished builds that say something about the code are charted', async () => {
  const { numbers } = historyOf([
    {},
    { kind: 'try' },
    { kind: 'bisection' },
    { result: 'cancelled' },
    { result: 'retry' },
    { builder: 'other' },
    { result: 'failure' },
    { result: null },
  ]);
  expect(await numbers()).toEqual([1, 6]);
});

test('a branch, a limit and a time each narrow the range, across slices', async () => {
  const { trends, numbers } = historyOf(
    Array.from({ length: 150 }, (_, index) => ({
      startedAt: index + 1,
      branch: index === 2 ? 'old' : 'main',
    })),
  );
  expect(await numbers({ branch: 'old' })).toEqual([3]);
  expect(await numbers({ limit: 2 })).toEqual([149, 150]);
  expect(await numbers({ limit: 1000, since: 31 })).toEqual(
    Array.from({ length: 120 }, (_, index) => index + 31),
  );
  expect(await trends({ limit: 149 })).toMatchObject({ hasMore: true, branches: ['main', 'old'] });
  expect(await trends({ limit: 150 })).toMatchObject({ hasMore: false });
  expect(await trends({ branch: 'none' })).toMatchObject({ builds: [], measures: [] });
});

test('a duration is split by step, and a step that a build lacks leaves a gap', async () => {
  const { measure } = historyOf([
    { steps: { lint: 5, compile: 10 }, queuedMs: 7 },
    { steps: { compile: 20, ['__proto__']: 1 } },
    { steps: { compile: 60, ['__proto__']: 3 } },
  ]);
  expect(await measure('Duration')).toMatchObject({
    values: [15, 21, 63],
    latest: 63,
    typical: 21,
    parts: [
      { name: 'compile', values: [10, 20, 60], typical: 20 },
      { name: '__proto__', values: [null, 1, 3], typical: 2 },
      { name: 'lint', values: [5, null, null] },
    ],
  });
  expect((await measure('Queue time'))?.values).toEqual([7, 0, 0]);
});

test('the pass rate forgets a failure after ten builds, and counts warnings as a pass', async () => {
  const { measure } = historyOf([{ result: 'exception' }, { result: 'warnings' }, ...Array(18).fill({})]);
  const { values = [], typical } = (await measure('Pass rate')) ?? {};
  expect([values[0], values[1], values[9], values[10], typical]).toEqual([0, 50, 90, 100, 95]);
});

test('a build that failed early has no count of tests or warnings, rather than 0', async () => {
  const { measure } = historyOf([
    { counts: { passed: 3, failed: 1, skipped: 2, warnings: 4 } },
    { result: 'failure' },
    { result: 'failure', counts: { failed: 1 }, properties: { 'warnings-count': 0 } },
  ]);
  expect(await measure('Tests')).toMatchObject({
    values: [6, null, 1],
    parts: [{ values: [3, null, 0] }, { values: [1, null, 1] }, { values: [2, null, 0] }],
  });
  expect((await measure('Warnings'))?.values).toEqual([4, null, 0]);
});

test('properties that are numbers are charted, those that vary first', async () => {
  const noise = {
    got_revision: '1234e5',
    buildnumber: 1,
    version: '1.2.3',
    empty: '',
    hex: '0x10',
    huge: '1e999',
    flag: true,
  };
  const { trends } = historyOf([
    { properties: { ...noise, jobs: 4, coverage: ' 81.5%\n', 'tree-size-KiB': 2 } },
    { properties: { ...noise, jobs: 4, coverage: '-2e1' } },
  ]);
  expect((await trends()).measures.slice(3).map(({ name, values }) => [name, values])).toEqual([
    ['Tree size', [2048, null]],
    ['coverage', [81.5, -20]],
    ['jobs', [4, 4]],
  ]);
});

test('the slowest tests are those of the latest build that timed any, set against the ones before', async () => {
  const { slowest } = historyOf([
    { tests: { 'io > read': 10, 'net > read': 50, removed: 900 } },
    { tests: { 'io > read': 30, 'net > read': 50 } },
    { tests: { 'io > read': 200, 'net > read': 40, added: 60, untimed: undefined } },
    { tests: { 'io > read': 999 }, kind: 'try' },
    { tests: { 'io > read': 5 }, branch: 'topic' },
    { result: 'failure' },
  ]);
  expect(await slowest('main')).toEqual({
    builds: [1, 2, 3],
    tests: [
      { suite: 'io', name: 'read', durationMs: 200, usualMs: 20, history: [10, 30, 200] },
      { suite: '', name: 'added', durationMs: 60, usualMs: null, history: [null, null, 60] },
      { suite: 'net', name: 'read', durationMs: 40, usualMs: 50, history: [50, 50, 40] },
    ],
  });
  expect((await slowest('main', 1)).tests).toHaveLength(1);
  expect((await slowest()).builds).toEqual([1, 2, 3, 5]);
  expect(await slowest('none')).toEqual({ builds: [], tests: [] });
});

test('no query scans a table or sorts, so a long history costs nothing', async () => {
  const { trends, slowest } = historyOf([{ tests: { one: 1 } }]);
  const all = vi.spyOn(Database.prototype, 'all');
  await Promise.all([trends(), trends({ branch: 'main' }), slowest(), slowest('main')]);
  const [calls, database] = [[...all.mock.calls], all.mock.contexts[0] as Database];
  all.mockRestore();

  const plans = calls.flatMap(([sql, ...values]) =>
    database.all<{ detail: string }>(`EXPLAIN QUERY PLAN ${sql}`, ...values),
  );
  expect(new Set(plans.map(({ detail }) => detail.replace('COVERING ', '')))).toEqual(
    new Set([
      'SEARCH builds USING INDEX verdicts (builder=? AND number<?)',
      'SEARCH builds USING INDEX verdicts (builder=?)',
      'SEARCH builds USING INDEX verdictsByBranch (builder=? AND branch=? AND number<?)',
      'SEARCH steps USING INDEX sqlite_autoindex_steps_1 (build=?)',
      'SEARCH tests USING INDEX testsByDuration (build=? AND durationMs>?)',
    ]),
  );
});
