import assert from 'node:assert/strict';
import { MIB } from '../../measure.ts';
import { farmOf, type Input } from '../input.ts';

/** A try whose body is as long as is allowed, which is read whole before its repository is looked for. */
export const input: Input = {
  size: 32,
  unit: 'MiB',
  async run(farm, size, measure) {
    await farm.start(farmOf(1));
    const patch = Buffer.alloc(Math.floor(size * MIB), 'a line\n').toString('base64');
    await measure(() => assert.rejects(farm.client.post('/try', { patch }), /repositor/));
  },
};
