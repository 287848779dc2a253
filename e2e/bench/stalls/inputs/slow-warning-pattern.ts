import assert from 'node:assert/strict';
import type { Input } from '../input.ts';
import { linesOf, startWithStep } from '../one-step.ts';

/** A `warningPattern` passes over many lines, and then backtracks without end on one of 13 plain words. */
export const input: Input = {
  size: 500_000,
  unit: 'lines',
  async run(farm, size, measure) {
    const words = 'these are thirteen quite plain words that any compiler might print some day\n';
    const step = { type: 'compile', warningPattern: String.raw`^(\w+\s*)+: warning` };
    const { text } = await measure(
      await startWithStep(farm, step, linesOf(size, (at) => `[${at}] cc`) + words),
    );
    assert(text.includes(step.warningPattern));
  },
};
