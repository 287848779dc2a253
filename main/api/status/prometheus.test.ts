import { expect, test } from 'vitest';
import { Histogram, sample } from './prometheus.ts';

test("a label's quotes, backslashes and line ends are escaped", () => {
  expect(sample('up', { name: 'a"b\\c\nd' }, 1)).toBe('up{name="a\\"b\\\\c\\nd"} 1\n');
});

test('each bucket of a histogram counts the values up to its bound', () => {
  const histogram = new Histogram([1, 5]);
  for (const value of [1, 2, 9]) histogram.observe(value);
  expect(histogram.samples('wait', { builder: 'full' }).trimEnd().split('\n')).toEqual([
    'wait_bucket{le="1",builder="full"} 1',
    'wait_bucket{le="5",builder="full"} 2',
    'wait_bucket{le="+Inf",builder="full"} 3',
    'wait_sum{builder="full"} 12',
    'wait_count{builder="full"} 3',
  ]);
});
