import assert from 'node:assert/strict';
import type { Input } from '../input.ts';
import { linesOf, startWithStep } from '../one-step.ts';

/** A compiler prints nothing but warnings. */
export const input: Input = {
  size: 100_000,
  unit: 'warnings',
  async run(farm, size, measure) {
    const log = linesOf(size, (at) => `a.c:${at + 1}:1: warning: unused variable`);
    const { steps } = await measure(await startWithStep(farm, { type: 'compile' }, log));
    assert.equal(steps[0].text.replaceAll(',', ''), `${size} warnings`);
  },
};
