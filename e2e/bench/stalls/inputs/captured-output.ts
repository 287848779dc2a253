import assert from 'node:assert/strict';
import type { Input } from '../input.ts';
import { startWithStep } from '../one-step.ts';

/** `setProperty` captures bytes that are no UTF-8, far more than a property may hold. */
export const input: Input = {
  size: 16_000_000,
  unit: 'bytes',
  async run(farm, size, measure) {
    const { text } = await measure(
      await startWithStep(farm, { type: 'setProperty', property: 'p' }, Buffer.alloc(size, 0xff)),
    );
    assert.match(text, /over the limit of 64 KiB/);
  },
};
