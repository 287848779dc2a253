import { lstat, readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { renameFile } from '../files/rename-file.ts';

export function exists(path: string): Promise<boolean> {
  return lstat(path).then(
    () => true,
    () => false,
  );
}

/** Reads a file as Latin-1, so that one in any encoding can be written back as it was. A missing file is empty. */
export async function readIfPresent(file: string): Promise<string> {
  return readFile(file, 'latin1').catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return '';
    throw error;
  });
}

/** Replaces a file atomically, so that a hook that runs meanwhile never reads half of it. */
export async function replaceFile(path: string, content: string | Buffer, mode: number): Promise<void> {
  const file = await realpath(path).catch(() => path);
  const draft = `${file}.${process.pid}.partial`;
  try {
    await writeFile(draft, content, { mode });
    await renameFile(draft, file);
  } finally {
    await rm(draft, { force: true });
  }
}
