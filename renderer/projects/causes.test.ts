import { expect, test } from 'vitest';
import { countSharingCause } from './causes.ts';

test('a cause is named with the first of the failures that share it', () => {
  const failures = [null, 'a', 'a', 'a', 'b', null, 'a', 'a'].map((revision) => ({
    culprit: revision && { revision },
    suspect: null,
  }));
  expect(failures.map((_, index) => countSharingCause(failures, index))).toEqual([0, 3, 0, 0, 1, 1, 2, 0]);
});
