import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { TestFarm } from '../../support/farm.ts';
import { type Figures, growth, printTable } from '../figures.ts';
import { cpuSeconds, memoryMiB } from '../measure.ts';
import type { Input } from './input.ts';

const INPUTS = join(import.meta.dirname, 'inputs');

/** A workload for each file of `inputs/`, named `stalls:FILE`. */
export const stalls = Object.fromEntries(
  readdirSync(INPUTS).map((file) => [`stalls:${basename(file, '.ts')}`, () => runAtBothSizes(file)]),
);

async function runAtBothSizes(file: string): Promise<void> {
  const { input } = (await import(join(INPUTS, file))) as { input: Input };
  const columns: Record<string, Figures> = {};
  for (const size of [input.size / 10, input.size]) {
    columns[`${size.toLocaleString('en')} ${input.unit}`] = await runAt(input, size);
  }
  printTable(columns, growth);
}

async function runAt(input: Input, size: number): Promise<Figures> {
  const farm = await TestFarm.create();
  farm.env.NODE_OPTIONS = `--import ${JSON.stringify(join(import.meta.dirname, 'probe.js'))}`;
  const longestStall = async () => (farm.master.send(''), (await once(farm.master, 'message'))[0]);
  let figures: Figures | undefined;
  try {
    await input.run(farm, size, async (work) => {
      const pids = [farm.master.pid];
      await longestStall();
      const cpuBefore = cpuSeconds(pids);
      const value = await work();
      figures = {
        'Longest stall (ms)': await longestStall(),
        'Processor time, all threads (ms)': 1000 * (cpuSeconds(pids) - cpuBefore),
        'Peak memory (MiB)': memoryMiB(pids, 'peak'),
      };
      return value;
    });
    assert(figures, 'The input measured nothing.');
    return figures;
  } finally {
    await farm.dispose();
  }
}
