import assert from 'node:assert/strict';
import { MAX_FILE_BYTES } from '../../../../main/config/config-file.ts';
import { saveAndEdit } from '../configure.ts';
import { farmOf, type Input } from '../input.ts';

const STEP =
  '      - { type: test, command: [make, -j4, all], env: { CC: clang, V: 1 }, timeout: 5m, haltOnFailure: on }\n';

/** A file of nearly the largest size, whose builders have ten steps each, is saved, edited and reloaded. */
export const input: Input = {
  size: 2000,
  unit: 'builders',
  async run(farm, size, measure) {
    await farm.start(farmOf(1));
    const text = farmOf(size).replaceAll('steps:\n', `steps:\n${STEP.repeat(9)}`);
    assert(text.length / size > (0.95 * MAX_FILE_BYTES) / input.size);
    await measure(() => saveAndEdit(farm, text));
    assert.equal((await farm.list('/builders')).length, size);
  },
};
