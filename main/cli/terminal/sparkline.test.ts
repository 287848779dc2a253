import { expect, test } from 'vitest';
import { sparkline } from './sparkline.ts';

test('bars stand on zero, with a gap where nothing was measured', () => {
  expect(sparkline([0, 7, null, 3])).toBe('▁█ ▄');
  expect(sparkline([0, 0])).toBe('▁▁');
  expect(sparkline([100, 103, 107], true)).toBe('▁▄█');
  expect(sparkline([])).toBe('');
});

test('many values are averaged into forty bars', () => {
  expect(sparkline([...Array(500).fill(1), ...Array(500).fill(7)])).toBe('▂'.repeat(20) + '█'.repeat(20));
});
