/** Chromium prefixes a ciphertext with its key's tag. On Linux, this tag means the key in Chromium's source. */
const PUBLIC_KEY_TAG = 'v10';

/** Whether Chromium used its public key, as it does if the keyring is missing or locked. Electron does not say. */
export function isOnlyObscured(sealed: Buffer): boolean {
  return sealed.toString('latin1', 0, PUBLIC_KEY_TAG.length) === PUBLIC_KEY_TAG;
}
