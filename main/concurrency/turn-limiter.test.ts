import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { TurnLimiter } from './turn-limiter.ts';

test('a few go on at once, and the rest in their order, a few in each later turn', async () => {
  const limiter = new TurnLimiter(2);
  const gone: number[] = [];
  for (const caller of [1, 2, 3, 4, 5]) void limiter.wait().then(() => gone.push(caller));
  await Promise.resolve();
  expect(gone).toEqual([1, 2]);
  await nextTurn();
  expect(gone).toEqual([1, 2, 3, 4]);
  await nextTurn();
  expect(gone).toEqual([1, 2, 3, 4, 5]);
});
