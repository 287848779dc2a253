/** How Node, the C library and Windows report a full disk or quota. Go writes the first letter small. */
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
