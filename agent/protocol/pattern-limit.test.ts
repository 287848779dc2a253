import { expect, test } from 'vitest';
import { matchEach, PatternLimit, SlowPattern } from './pattern-limit.ts';

const SLOW = /^(\w+\s*)+: warning/;
const WORDS = 'these are thirteen quite plain words that any compiler might print some day';

/** Takes time on the clock and none of the processor's, as when the machine is busy or asleep. */
function doze(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

test('a pattern that backtracks without end is interrupted, and named', async () => {
  const named = `The pattern "${SLOW.source}" takes too long`;
  expect(() => new PatternLimit(SLOW.source).run(() => SLOW.test(WORDS))).toThrow(named);
  await expect(matchEach(SLOW.source, ['a: warning', WORDS], (line) => SLOW.test(line))).rejects.toThrow(
    named,
  );
});

test('a limit that is used up runs nothing more', () => {
  const limit = new PatternLimit(SLOW.source);
  expect(() => limit.run(() => SLOW.test(WORDS))).toThrow(SlowPattern);
  expect(() => limit.run(() => true)).toThrow(SlowPattern);
});

test('time in which the thread does not run is not held against a pattern', async () => {
  const dozing = (times: number) => (line: string) => (times-- > 0 && doze(60_000), SLOW.test(line));
  const match = dozing(2);
  expect(new PatternLimit('').run(() => match('a: warning'))).toBe(true);
  expect(await matchEach('', ['a: warning', 'b'], dozing(8))).toEqual([true, false]);
});

test('a long list is matched whole and in order, with turns for other work', async () => {
  let hasHadTurn = false;
  setImmediate(() => (hasHadTurn = true));
  const items = Array.from({ length: 20 }, (_, at) => at);
  expect(await matchEach('', items, (item) => (doze(1), item * 2))).toEqual(items.map((item) => item * 2));
  expect(hasHadTurn).toBe(true);
});

test('an error of the matching itself is passed on', async () => {
  await expect(matchEach('', ['('], (source) => new RegExp(source))).rejects.toThrow(SyntaxError);
});
