/** Chromium starts what it encrypts with the tag of its key. On Linux this one's key is in its source. */
const PUBLIC_KEY_TAG = 'v10';

/** So it is on a desktop whose keyring is missing or stays locked, which no call of Electron's tells. */
export function isOnlyObscured(sealed: Buffer): boolean {
  return sealed.toString('latin1', 0, PUBLIC_KEY_TAG.length) === PUBLIC_KEY_TAG;
}
