import assert from 'node:assert/strict';
import { buildEverywhere } from '../build-everywhere.ts';
import type { Input } from '../input.ts';

/** Commits arrive in five pushes, and 200 builders at once build them all together. */
export const input: Input = {
  size: 5000,
  unit: 'changes',
  async run(farm, size, measure) {
    const changes = Array.from({ length: size }, (_, at) => ({
      who: `author ${at % 50}`,
      revision: `r${at}`,
      files: [at === size - 1 ? 'go' : `src/${at}.c`],
      comments: `Change ${at}`,
    }));
    const submit = async () => {
      for (let start = 0; start < size; start += size / 5)
        await farm.client.post('/pushes', { changes: changes.slice(start, start + size / 5) });
    };
    await buildEverywhere(farm, { builders: 200, submit }, measure);
    assert.equal((await farm.show({ builder: 'b199', number: 1 })).changes.length, size);
  },
};
