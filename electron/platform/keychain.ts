import { app, safeStorage } from 'electron';
import type { Keychain } from '../../main/secrets/keychain.ts';
import { isOnlyObscured } from './keychain.linux.ts';

/** The system's keychain. It is not opened until a secret is stored or read, since it may ask for a password. */
export const systemKeychain: Keychain = {
  async seal(value) {
    await app.whenReady();
    const isLinux = process.platform === 'linux';
    if (isLinux && safeStorage.getSelectedStorageBackend() === 'basic_text') return;
    if (!(await safeStorage.isAsyncEncryptionAvailable())) return;
    const sealed = await safeStorage.encryptStringAsync(value);
    return isLinux && isOnlyObscured(sealed) ? undefined : sealed;
  },

  async unseal(sealed) {
    await app.whenReady();
    return (await safeStorage.decryptStringAsync(sealed)).result;
  },
};
