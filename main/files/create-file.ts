import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

/** Makes a file and its folder. Gives false, and changes nothing, if the file is there already. */
export async function createFile(file: string, content: string): Promise<boolean> {
  await mkdir(dirname(file), { recursive: true, mode: 0o700 });
  try {
    await writeFile(file, content, { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}
