import { expect, test } from 'vitest';
import { BOX_WIDTH, layOut } from './graph-layout.ts';

const planOf = (graph) => Object.entries(graph).map(([builder, needs]) => ({ builder, needs }));

test('builders with the same needs and the same dependents share a box', () => {
  const { boxes, edges } = layOut(
    planOf({
      lint: [],
      'test-22': ['lint'],
      'test-24': ['lint'],
      docs: ['lint'],
      pack: ['test-22', 'test-24'],
    }),
  );
  expect(boxes.map(({ builders }) => builders)).toEqual([
    ['lint'],
    ['test-22', 'test-24'],
    ['docs'],
    ['pack'],
  ]);
  expect(edges).toHaveLength(3);
});

test('a line that skips a column passes beside its boxes', () => {
  const { boxes, edges } = layOut(planOf({ a: [], b: ['a'], c: ['a', 'b'] }));
  const [a, b, c] = boxes;
  const long = edges.find((points) => points.length > 2);
  expect(long.map(({ x }) => x)).toEqual([a.x + BOX_WIDTH, b.x, b.x + BOX_WIDTH, c.x]);
  expect(long[1].y < b.y || long[1].y > b.y + b.height).toBe(true);
});
