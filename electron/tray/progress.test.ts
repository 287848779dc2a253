import { expect, test } from 'vitest';
import { progressOf } from './progress.ts';

const at = (time) => new Date(time).toISOString();
const build = (start, end) => ({ startedAt: at(start), eta: end ? at(end) : null });

test.each([
  ['is hidden with no builds', [], -1],
  ['is unknown with no history', [build(0)], 2],
  ['weighs builds by their length', [build(0, 400), build(50, 150), build(0)], 0.3],
  ['is never full', [build(0, 10)], 0.99],
  ['is empty when the master’s clock is ahead', [build(200, 300)], 0],
])('the bar %s', (_name, running, progress) => {
  expect(progressOf(running, 100)).toBe(progress);
});
