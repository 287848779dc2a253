import { messageOf, UserError } from '../../errors/user-error.ts';
import { type Git, GitTimeout } from './run-git.ts';

const DAMAGED_OBJECT =
  /corrupt|inflate|is empty|packfile|hash mismatch|(?:unable|failed) to read|did not send all necessary objects/;
const ORIGIN_FAILURE = /^Cannot read |remote: |remote ref|from remote|unable to access|RPC failed|hung up/;
const FSCK = ['fsck', '--no-dangling', '--no-progress'];
/** As in "error in commit 1a2b: badTimezone: ...". The object was read whole, so the origin has it in that form too. */
const MALFORMED_OBJECT = /^error in \w+ [\da-f]+: \w+: /;
const REMARK = /^(?:warning|notice)\b/;

/** Whether git's error is about an object that it cannot read, rather than one that was never there. */
export function namesDamagedObject(error: unknown): boolean {
  return DAMAGED_OBJECT.test(messageOf(error));
}

/** Damage has too many messages to list, so every failure counts unless it is plainly the origin's or the caller's. */
export function mayComeFromDamage(error: unknown): boolean {
  if (!(error instanceof UserError)) return false;
  return namesDamagedObject(error) || (error.kind === 'failed' && !ORIGIN_FAILURE.test(error.message));
}

/**
 * Whether a bare repository shows no damage. A check that times out has shown none. It reads every object, so call it
 * only after a failure.
 */
export async function isIntact(git: Pick<Git, 'run'>): Promise<boolean> {
  try {
    // An emptied `config` passes fsck.
    await git.run(['config', '--local', 'core.bare']);
    await git.run(FSCK).catch((error: unknown) => {
      if (!namesOnlyMalformedObjects(error)) throw error;
      // Missing objects are listed on stdout, which the error lacks. This check finds them, and ignores form.
      return git.run([...FSCK, '--connectivity-only']);
    });
    return true;
  } catch (error) {
    return error instanceof GitTimeout;
  }
}

function namesOnlyMalformedObjects(error: unknown): boolean {
  const lines = messageOf(error).split('\n');
  const errors = lines.filter((line) => !REMARK.test(line));
  return errors.length > 0 && errors.every((line) => MALFORMED_OBJECT.test(line));
}
