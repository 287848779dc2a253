import { expect, test } from 'vitest';
import { busyTime } from './busy-time.ts';

const HOUR = 3_600_000;
const dayOf = (...hours: [number, number | null][]) =>
  busyTime(
    hours.map(([from, until], build) => ({
      build,
      startedAt: from * HOUR,
      finishedAt: until && until * HOUR,
    })),
    0,
    24 * HOUR,
  );

test('builds that overlap count once, and each hour gets its part', () => {
  const { share, builds, periods } = dayOf([2, 4], [1.5, 3], [2.25, 2.5], [10, 10.5]);
  expect([share, builds]).toEqual([0.125, 4]);
  expect(periods.slice(0, 12)).toEqual([0, 0.5, 1, 1, 0, 0, 0, 0, 0, 0, 0.5, 0]);
});

test('a build counts only within the day, and a running one until now', () => {
  expect(dayOf([-30, 3], [21, null])).toMatchObject({ share: 0.25, periods: { length: 24, 0: 1, 23: 1 } });
  expect(dayOf([-30, null]).share).toBe(1);
  // The clock has been set back.
  expect(dayOf([25, 26], [5, 4]).share).toBe(0);
});

test('a short build shows, and an idle day is empty', () => {
  expect(dayOf([1, 1.00001]).share).toBe(0.001);
  expect(dayOf()).toMatchObject({ share: 0, builds: 0, periods: Array(24).fill(0) });
});
