import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf, UserError } from '../../errors/user-error.ts';

export function userFolder(): string {
  return join(homedir(), '.ssh');
}

/** Most of SSH's files are optional, but one that exists and cannot be read is never passed over. */
export async function readIfPresent(file: string): Promise<string | undefined> {
  try {
    return await readFile(file, 'utf8');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw new UserError(
      'failed',
      `${file} cannot be read (${code ?? messageOf(error)}). Check that it is a file, and its permissions.`,
    );
  }
}
