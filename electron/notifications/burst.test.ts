import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Burst } from './burst.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function deliveries(gapsMs: number[]): number[][] {
  const delivered: number[][] = [];
  const burst = new Burst<number>((items) => delivered.push(items));
  for (const [index, gap] of gapsMs.entries()) {
    burst.add(index);
    vi.advanceTimersByTime(gap);
  }
  expect(vi.getTimerCount()).toBe(0);
  return delivered;
}

test('what comes close together is delivered together', () => {
  expect(deliveries([0, 1900, 2000, 2000])).toEqual([[0, 1, 2], [3]]);
});

test('a burst that never pauses is still delivered', () => {
  expect(deliveries([...Array(19).fill(1000), 2000]).map(({ length }) => length)).toEqual([15, 5]);
});
