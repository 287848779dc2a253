/** How `codesign` and `security` say that they could not ask for the keychain's password. */
const LOCKED_KEYCHAIN = ['errSecInternalComponent', 'User interaction is not allowed'];

/** What to tell the user if a command that printed this fails. */
export function keychainAdvice(output: Buffer): string | undefined {
  if (!LOCKED_KEYCHAIN.some((words) => output.includes(words))) return undefined;
  return 'The keychain may be locked, as it is in every SSH session. Run "security unlock-keychain" in the step that signs.';
}
