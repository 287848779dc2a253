import { realpath, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { isPlainPath } from '../../text/plain-path.ts';

export interface PublicFile {
  readonly file: string;
  readonly size: number;
  /** Whether it is the `index.html` of the folder that was asked for. */
  readonly isIndex: boolean;
}

function isServed(path: string): boolean {
  // On Windows a colon names a stream of a file.
  return isPlainPath(path) && !/(^|\/)\.|:/.test(path);
}

/** The file at a path of a URL. Hidden files, devices, and links that lead out of the folder are not found. */
export async function findPublicFile(folder: string, encodedPath: string): Promise<PublicFile | undefined> {
  try {
    const path = decodeURIComponent(encodedPath).replace(/^\/|\/$/g, '');
    if (path !== '' && !isServed(path)) return undefined;
    const root = await realpath(folder);
    const isIndex = (await stat(join(root, path))).isDirectory();
    const file = await realpath(join(root, path, isIndex ? 'index.html' : ''));
    const found = await stat(file);
    return file.startsWith(root + sep) && found.isFile() ? { file, size: found.size, isIndex } : undefined;
  } catch {
    return undefined;
  }
}
