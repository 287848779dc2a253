import { expect, test } from 'vitest';
import { mayRun, chainStateAfter } from './chain.ts';

const exit = (code) => ({ kind: 'exited', code });
const halting = { halt: { onFailure: true, byCode: {} } };
const tolerant = { halt: { onFailure: false, byCode: {} } };

test.each([
  ['going', exit(0), halting, 'going'],
  ['going', exit(1), halting, 'halted'],
  ['going', exit(1), tolerant, 'going'],
  ['going', { kind: 'timeout' }, halting, 'halted'],
  ['going', { kind: 'unstartable' }, tolerant, 'going'],
  ['going', exit(2), { halt: { onFailure: true, byCode: { 2: false } } }, 'going'],
  ['going', exit(0), { halt: { onFailure: false, byCode: { 0: true } } }, 'halted'],
  ['halted', exit(0), halting, 'halted'],
  ['halted', { kind: 'skipped' }, halting, 'halted'],
  ['broken', { kind: 'skipped' }, tolerant, 'broken'],
  ['halted', { kind: 'stopped' }, tolerant, 'broken'],
  ['going', { kind: 'diskFull' }, tolerant, 'broken'],
  ['going', { kind: 'lost' }, tolerant, 'broken'],
])('a chain that is %s, after %j with %j, is %s', (before, end, rule, after) => {
  expect(chainStateAfter(before, end, rule)).toBe(after);
});

test('after a halt only what always runs has its turn, and after a break nothing does', () => {
  const turns = (alwaysRun) =>
    ['going', 'halted', 'broken'].map((standing) => mayRun(standing, { alwaysRun }));
  expect([turns(false), turns(true)]).toEqual([
    [true, false, false],
    [true, true, false],
  ]);
});
