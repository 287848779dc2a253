import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findHome } from '../files/home.ts';
import { scratchFolder } from '../workers/workers.fixture.ts';
import { FileVault } from './file-vault.ts';
import type { Keychain } from './keychain.ts';
import { secretReader } from './read-secret.ts';

const keychain: Keychain = {
  seal: async (value) => Buffer.from(value).reverse(),
  unseal: async (sealed) => sealed.reverse().toString(),
};

async function storedWith(sealer: Keychain) {
  const home = findHome(scratchFolder());
  await new FileVault(home.secrets, sealer).set('key', 'open sesame');
  const readWith = (opener?: Keychain) =>
    secretReader(home, opener)({ name: 'key' }, new AbortController().signal);
  return { file: home.secrets, readWith };
}

test('a sealed secret is not in the file, and a master that cannot open it says why', async () => {
  const { file, readWith } = await storedWith(keychain);
  expect(readFileSync(file, 'utf8')).not.toContain('sesame');
  expect(await new FileVault(file).names()).toEqual(['key']);
  expect(await readWith(keychain)).toBe('open sesame');
  await expect(readWith()).rejects.toThrow(/"key" cannot be read: .*headless.*headrace secret set key/);
  const locked = { ...keychain, unseal: () => Promise.reject(new Error('locked')) };
  await expect(readWith(locked)).rejects.toThrow('Unlock the keychain');
});

test('on a desktop with no keychain, a secret stays readable by a headless master', async () => {
  const { readWith } = await storedWith({ ...keychain, seal: async () => undefined });
  expect(await readWith()).toBe('open sesame');
});

test('secrets that are stored at once are all kept', async () => {
  const vault = new FileVault(findHome(scratchFolder()).secrets, keychain);
  await Promise.all(['a', 'b', 'c'].map((name) => vault.set(name, name)));
  expect(await vault.names()).toEqual(['a', 'b', 'c']);
});
