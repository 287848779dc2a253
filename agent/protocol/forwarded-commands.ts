/**
 * A workflow command on which the master must act. Each is a line of JSON in the command's first logfile track.
 * In `value`, secrets are replaced by their names, as they are in the exchanged files.
 */
export type ForwardedCommand =
  | { name: 'add-mask' | 'add-path'; value: string }
  | { name: 'set-output' | 'save-state' | 'set-env'; key: string; value: string }
  /** `matchers` is the `problemMatcher` of the file that the command names. */
  | { name: 'add-matcher'; file: string; matchers: unknown }
  | { name: 'remove-matcher'; owners: string[] }
  /** A command was wrong, which fails the step. */
  | { name: 'fail'; message: string };

/** The limit on the forwarded commands of one process. Masks have limits of their own. */
export const MAX_FORWARDED_BYTES = 4 * 1024 * 1024;

const MAX_MASKS = 1000;
const MAX_MASKS_LENGTH = 256 * 1024;

export const TOO_MANY_MASKS = 'A job can mask at most 1,000 values, of 256 KiB in all.';

export function hasRoomForMask(masks: ReadonlySet<string>, value: string): boolean {
  const length = [...masks].reduce((sum, mask) => sum + mask.length, value.length);
  return masks.size < MAX_MASKS && length <= MAX_MASKS_LENGTH;
}
