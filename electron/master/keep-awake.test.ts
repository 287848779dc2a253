import { expect, test } from 'vitest';
import { needsMasterAwake } from './keep-awake.ts';

const running = [{ builder: 'b', number: 1 }];

test.each([
  [true, { type: 'local', running }],
  [true, { type: 'command', running }],
  [true, { type: 'ec2', onDemand: {}, running }],
  [false, { type: 'ssh', running }],
  [false, { type: 'inbound', running }],
  [false, { type: 'local', running: [] }],
])('it is %s that the computer stays awake for %j', (expected, worker) => {
  expect(needsMasterAwake({ onDemand: null, ...worker })).toBe(expected);
});
