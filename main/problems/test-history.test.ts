import { expect, test } from 'vitest';
import { addPastBuild } from '../../e2e/support/history.ts';
import { openStore } from '../store/store.ts';
import { flipRateOf, testHistory } from './test-history.ts';

const STATUSES = { p: 'passed', f: 'failed', s: 'skipped' } as const;
const on = (branch: string, letters: string) =>
  Array.from(letters, (letter) => ({ branch, status: STATUSES[letter] }));

test('the flip rate counts changes of outcome within each branch, and passes over skips', () => {
  expect(flipRateOf(on('main', 'pfspf'))).toBe(1);
  expect(flipRateOf(on('main', 'pppff'))).toBe(0.25);
  expect(flipRateOf([...on('main', 'p'), ...on('topic', 'f'), ...on('main', 'p')])).toBe(0);
  expect(flipRateOf([])).toBe(0);
});

test("pull requests and tries stay out of a test's history and flip rate", () => {
  const store = openStore(':memory:', () => undefined);
  const tests = { adds: 1 };
  addPastBuild(store, { tests });
  for (const kind of ['pullRequest', 'try'])
    for (const failing of [['adds'], []]) addPastBuild(store, { kind, branch: 'other', tests, failing });
  expect(testHistory(store, 'full', { suite: '', name: 'adds' }, 0)).toMatchObject({
    runs: [{ number: 1 }],
    flipRate: 0,
  });
  store.close();
});
