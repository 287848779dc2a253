import { messageOf, UserError } from '../../errors/user-error.ts';
import type { Git } from './run-git.ts';

const DAMAGED_OBJECT =
  /corrupt|inflate|is empty|packfile|hash mismatch|(?:unable|failed) to read|did not send all necessary objects/;
const ORIGIN_FAILURE = /^Cannot read |remote: |remote ref|from remote|unable to access|RPC failed|hung up/;

/** Whether git's error is about an object that it cannot read, rather than one that was never there. */
export function namesDamagedObject(error: unknown): boolean {
  return DAMAGED_OBJECT.test(messageOf(error));
}

/** Damage has too many messages to list, so every failure counts unless it is plainly the origin's or the caller's. */
export function mayComeFromDamage(error: unknown): boolean {
  if (!(error instanceof UserError)) return false;
  return namesDamagedObject(error) || (error.kind === 'failed' && !ORIGIN_FAILURE.test(error.message));
}

/** Whether a bare repository is undamaged. It reads every object, so call it only after a failure. */
export async function isIntact(git: Pick<Git, 'run'>): Promise<boolean> {
  try {
    // An emptied `config` passes fsck.
    await git.run(['config', '--local', 'core.bare']);
    await git.run(['fsck', '--no-dangling', '--no-progress']);
    return true;
  } catch {
    return false;
  }
}
