import { expect, test } from 'vitest';
import { chooseImage } from './choose-image.ts';

const images = ['a/ci-b-9', 'a/ci-a-10', 'z/other'].map((location) => ({
  ImageId: location,
  ImageLocation: location,
  Name: location.slice(2),
}));

test.each([
  [undefined, 'z/other'],
  ['a/ci-', 'a/ci-b-9'],
  ['a/ci-.-(\\d+)', 'a/ci-a-10'],
  ['ci-a', 'a/ci-a-10'],
  ['-a-10', undefined],
])('the pattern %s chooses %s', async (pattern, chosen) => {
  expect(await chooseImage(images, pattern)).toBe(chosen);
});
