/** Encrypts with a key that the operating system keeps. Only the desktop app has one. */
export interface Keychain {
  /** Encrypts a value. Gives undefined on a desktop that has no keychain. */
  seal(value: string): Promise<Buffer | undefined>;
  unseal(sealed: Buffer): Promise<string>;
}
