import { expect, test } from 'vitest';
import { Cleanups } from './cleanups.ts';

test('cleanups run in reverse, and one that fails does not keep the others from running', async () => {
  const closed: string[] = [];
  const cleanups = new Cleanups();
  cleanups.use({ close: () => closed.push('lock') });
  cleanups.defer(() => Promise.reject(new Error('the second failure')));
  cleanups.defer(() => Promise.reject(new Error('the first failure')));
  cleanups.use({ close: () => Promise.resolve().then(() => closed.push('server')) });

  await expect(cleanups.run()).rejects.toThrow('the first failure');
  expect(closed).toEqual(['server', 'lock']);
});
