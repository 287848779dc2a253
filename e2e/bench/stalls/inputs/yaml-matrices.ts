import assert from 'node:assert/strict';
import { saveAndEdit } from '../configure.ts';
import { farmOf, type Input } from '../input.ts';

const AXIS = '[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]';

/** A short file whose matrices give the most builders that a farm may have is saved and edited. */
export const input: Input = {
  size: 10_000,
  unit: 'builders',
  async run(farm, size, measure) {
    await farm.start(farmOf(1));
    const matrix = `    matrix: { x: ${AXIS}, y: ${AXIS}, z: ${AXIS} }\n`;
    await measure(() =>
      saveAndEdit(farm, farmOf(size / 1000).replaceAll('    steps:', `${matrix}    steps:`)),
    );
    assert.equal((await farm.list('/builders')).length, size);
  },
};
