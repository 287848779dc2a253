import { expect, test } from 'vitest';
import { placementOf } from './placement.ts';

const box = (x, y, width, height) => ({ x, y, width, height });
const screens = [box(0, 30, 1400, 870), box(-2000, 0, 2000, 1200)];

test.each([
  ['stays where it was', box(-1500, 100, 1000, 700), box(-1500, 100, 1000, 700)],
  ['is pulled onto the screen that has most of it', box(-100, 0, 1000, 700), box(0, 30, 1000, 700)],
  ['shrinks to a smaller screen', box(0, 30, 3000, 2000), screens[0]],
  ['is centred when its screen is gone', box(5000, 0, 1000, 700), { width: 1280, height: 820 }],
  ['is centred the first time', undefined, { width: 1280, height: 820 }],
])('the window %s', (_name, last, placement) => {
  expect(placementOf(last, screens)).toEqual(placement);
});
