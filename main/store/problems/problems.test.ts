import { expect, test } from 'vitest';
import { openStore } from '../store.ts';

const DAY = 86_400_000;
const adds = { suite: 'sums', name: 'adds' };

test('a mute ends at its time, and covers its builder or all', () => {
  const { mutes } = openStore(':memory:', () => undefined);
  mutes.add({ ...adds, builder: 'arm', reason: 'slow board', owner: 'owner', until: 10 }, 0);
  expect([mutes.of('arm', adds, 9)?.reason, mutes.of('arm', adds, 10), mutes.of('x86', adds, 9)]).toEqual([
    'slow board',
    undefined,
    undefined,
  ]);
  mutes.add({ ...adds, builder: null, reason: 'everywhere', owner: 'owner', until: 10 }, 0);
  expect(mutes.of('x86', adds, 9)?.reason).toBe('everywhere');
  expect(mutes.of('x86', { ...adds, suite: 'other' }, 9)).toBeUndefined();
});

test('a test stops being flaky 30 days after its last flake', () => {
  const { flakes } = openStore(':memory:', () => undefined);
  flakes.add('arm', adds, 'abc', DAY);
  expect([31 * DAY, 31 * DAY + 1].map((time) => flakes.isFlaky('arm', adds, time))).toEqual([true, false]);
  expect(flakes.lately(['arm'], 32 * DAY, 10)).toEqual([]);
});

test('retention deletes resolved problems and their commit ranges, and keeps open ones', () => {
  const { problems, commitRanges, history } = openStore(':memory:', () => undefined);
  const [resolved, open] = ['first', 'second'].map((bad) =>
    problems.add({
      ...{ builder: 'arm', branch: 'main', step: 'test', suite: '', test: bad, message: '', isNewTest: 0 },
      ...{ goodNumber: 1, firstNumber: 2, lastNumber: 2, openedAt: 0 },
      commitRange: commitRanges.add({ repository: 'app', good: 'good', bad }),
    }),
  );
  problems.update(resolved.id, { resolvedAt: 5 });
  Array.from(history.deleteProblems(5));
  expect(problems.list({}, { before: 99, limit: 9 })).toEqual([open]);
  expect(() => commitRanges.get(resolved.commitRange)).toThrow('no commit range');
});
