import { randomBytes, randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';

/** Whether a folder lacks the space for a new file. Unlike a measurement, this also finds a used-up quota, or a lack of inodes. */
export function lacksSpace(folder: string, bytes: number): boolean {
  const file = join(folder, `.headrace-${randomUUID()}`);
  try {
    // Random bytes take up space even on a file system that compresses.
    writeFileSync(file, randomBytes(bytes), { flag: 'wx' });
    return false;
  } catch (error) {
    const { code, errno } = error as NodeJS.ErrnoException;
    // Node 18 has no code for a used-up quota, only its number.
    return code === 'ENOSPC' || errno === -constants.errno.EDQUOT;
  } finally {
    try {
      rmSync(file, { force: true });
    } catch {
      // The folder is read-only or forbidden, so the file was never made.
    }
  }
}
