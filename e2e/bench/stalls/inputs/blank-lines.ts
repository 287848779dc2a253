import assert from 'node:assert/strict';
import type { Input } from '../input.ts';
import { startWithStep } from '../one-step.ts';

/** A `test` step prints nothing but line feeds. */
export const input: Input = {
  size: 1_000_000,
  unit: 'lines',
  async run(farm, size, measure) {
    const { result } = await measure(await startWithStep(farm, { type: 'test' }, '\n'.repeat(size)));
    assert.equal(result, 'success');
  },
};
