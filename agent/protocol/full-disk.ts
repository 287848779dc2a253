/**
 * How Node, the C library and Windows report a full disk or quota. Some phrases lack their first letter, which Go
 * writes in lower case.
 */
export const FULL_DISK_PHRASES = [
  'ENOSPC',
  'EDQUOT',
  'o space left on device',
  'isk quota exceeded',
  'not enough space on the disk',
];

export function saysDiskIsFull(message: string): boolean {
  return FULL_DISK_PHRASES.some((phrase) => message.includes(phrase));
}
