import { expect, test } from 'vitest';
import { type ClockReadings, readClock } from './retention-time.ts';

const DAY_MS = 86_400_000;

test.each([
  ['a clock that runs on is believed', [0, 1, 2.5], [0, 1, 2.5]],
  ['a year ahead is not believed before it is corrected', [0, 365, 365.5, 0.5], [0, 0, 0, 0.5]],
  ['a jump that lasts a day is believed', [0, 30, 30.5, 31], [0, 0, 0, 31]],
  ['a master that runs once a week is a week behind', [0, 7, 14, 21], [0, 0, 7, 14]],
  ['a clock that goes back is believed, which deletes nothing', [10, 9, 10.5], [10, 9, 10.5]],
])('%s', (_case, days, trusted) => {
  let readings: ClockReadings | undefined;
  expect(days.map((day) => (readings = readClock(readings, day * DAY_MS)).trusted / DAY_MS)).toEqual(trusted);
});
