import { expect, test } from 'vitest';
import { BusyCpus } from './load.windows.ts';

const cpu = (busy: number, idle: number) => ({
  times: { user: busy / 2, sys: busy / 2, idle, nice: 0, irq: 0 },
});

test('the load on Windows is the number of busy CPUs, and fades over a minute', () => {
  const load = new BusyCpus();
  expect(load.read([cpu(0, 9000), cpu(0, 9000)])).toBeNull();
  expect(load.read([cpu(5000, 9000), cpu(2500, 11_500)])).toBeCloseTo(1.5);
  expect(load.read([cpu(5000, 9000), cpu(2500, 11_500)])).toBeCloseTo(1.5);
  expect(load.read([cpu(5000, 69_000), cpu(2500, 71_500)])).toBeCloseTo(1.5 / Math.E);
});

test('a machine that lists no CPUs has no load', () => {
  const load = new BusyCpus();
  expect([load.read([]), load.read([])]).toEqual([null, null]);
});
