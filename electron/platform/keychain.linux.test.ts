import { expect, test } from 'vitest';
import { isOnlyObscured } from './keychain.linux.ts';

test("a key from the keyring or the portal seals, and Chromium's own does not", () => {
  const sealedWith = (tag: string): Buffer => Buffer.concat([Buffer.from(tag), Buffer.alloc(16, 0xfd)]);
  expect(['v10', 'v11', 'v12'].map(sealedWith).map(isOnlyObscured)).toEqual([true, false, false]);
});
