import assert from 'node:assert/strict';
import { saveAndEdit } from '../configure.ts';
import { farmOf, type Input } from '../input.ts';

/** Builders of three steps each, and a scheduler for them all, are saved and edited. */
export const input: Input = {
  size: 2000,
  unit: 'builders',
  async run(farm, size, measure) {
    await farm.start(farmOf(1));
    const steps = '      - type: compile\n        command: make -j4 all\n        env: { CC: clang }\n'.repeat(
      2,
    );
    const names = Array.from({ length: size }, (_, at) => `b${at}`).join(', ');
    const builders = farmOf(size).replaceAll('steps:\n', `steps:\n${steps}`);
    await measure(() =>
      saveAndEdit(farm, `${builders}schedulers:\n  all: { type: triggerable, builders: [${names}] }\n`),
    );
    assert.equal((await farm.list('/builders')).length, size);
  },
};
