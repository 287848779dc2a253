import { expect, test, vi } from 'vitest';
import { onceReleased } from './rename.windows.ts';

function failing(...codes: string[]) {
  const attempt = vi.fn(async () => undefined);
  for (const code of codes) attempt.mockRejectedValueOnce(Object.assign(new Error(code), { code }));
  return attempt;
}

test('a rename waits for whoever holds the file', async () => {
  const attempt = failing('EPERM', 'EBUSY', 'EACCES');
  await onceReleased(attempt);
  expect(attempt).toHaveBeenCalledTimes(4);
});

test('another failure is told at once', async () => {
  await expect(onceReleased(failing('ENOENT'))).rejects.toThrow('ENOENT');
});

test('a file that stays held is given up', async () => {
  await expect(onceReleased(failing('EPERM'), 0)).rejects.toThrow('EPERM');
});
