import { expect, test } from 'vitest';
import { assignBlame } from './blame.ts';
import { ALARMS } from './marker.ts';

const CALL = { build: 1, code: 'step "mine"', number: 1, isRunning: true, alarm: ALARMS.none };

/** The reason that each of these deaths in a row gives. */
function reasonsFor(...deaths: object[]) {
  let earlier;
  return deaths.map((death) => {
    const { reason, streak } = assignBlame({ ...CALL, ...death }, earlier);
    earlier = streak;
    return reason;
  });
}

test('a plugin that held the thread, or was running as memory ran out, is blamed at once', () => {
  expect(reasonsFor({ alarm: ALARMS.held, isRunning: false }, { alarm: ALARMS.memory })).toEqual([
    'hung the master, or used up its memory',
    "used up the master's memory",
  ]);
});

test('with no alarm, it takes three deaths in the same call', () => {
  expect(reasonsFor({}, {}, {})).toEqual([undefined, undefined, 'crashed the master 3 times']);
});

test.each([
  ['while the plugin waits', () => ({ isRunning: false })],
  ['while it waits and memory is short', () => ({ isRunning: false, alarm: ALARMS.memory })],
  ['in its code, as it gets on', (kill) => ({ number: kill >> 1 })],
  ['in the same call of different builds', (kill) => ({ build: kill })],
])('150 kills %s blame nobody', (_when, deathAt) => {
  expect(reasonsFor(...Array.from({ length: 150 }, (_, kill) => deathAt(kill))).filter(Boolean)).toEqual([]);
});
