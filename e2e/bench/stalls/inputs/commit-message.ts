import assert from 'node:assert/strict';
import { buildEverywhere } from '../build-everywhere.ts';
import type { Input } from '../input.ts';

const LINE = 'Update a package, as https://example.org/1 asks.\n'.padStart(50);

/** One commit with a very long message is built by 200 builders at once. */
export const input: Input = {
  size: 5_000_000,
  unit: 'characters',
  async run(farm, size, measure) {
    const comments = LINE.repeat(size / LINE.length);
    const submit = () => farm.client.post('/changes', { who: 'ada', files: ['go'], comments });
    await buildEverywhere(farm, { builders: 200, submit }, measure);
    assert.equal((await farm.show({ builder: 'b199', number: 1 })).changes[0].comments, comments);
  },
};
