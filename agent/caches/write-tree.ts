import * as fs from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { isFileName } from '../files/file-names.ts';
import type { TreeLine } from '../protocol/cache-tree.ts';
import type { ContentStore } from '../protocol/content-store.ts';
import { type FileToWrite, writeFiles } from './write-files.ts';

/**
 * Writes a tree's roots in an empty folder, as `0`, `1` and so on. The files are copies, so no build can change the
 * store through them. The tree may come from another worker, so each entry must lie in a folder that the tree made.
 */
export async function writeTree(
  store: ContentStore,
  lines: readonly TreeLine[],
  to: string,
  builddir: string,
): Promise<void> {
  const roots = new Set(lines.filter(([kind]) => kind === 'root').map((_, index) => String(index)));
  const folders = new Set<string>();
  const files: FileToWrite[] = [];
  const links: [target: string, place: string][] = [];
  const hardLinks: [string, string][] = [];
  const umask = process.umask(0);
  try {
    for (const line of lines) {
      if (line[0] === 'root' || line[0] === 'boundTo') continue;
      const place = placeOf(line[1]);
      if (line[0] === 'folder') {
        fs.mkdirSync(place, (line[2] & 0o777) | 0o700);
        folders.add(line[1]);
      } else if (line[0] === 'file') {
        const [, , mode, mtimeMs, size, hash] = line;
        files.push([store.objectFile(hash), place, mode & 0o777, mtimeMs, size, hash]);
      } else if (line[0] === 'link') links.push([line[2], place]);
      else if (line[0] === 'innerLink') fs.symlinkSync(resolve(builddir, line[2]), place, 'junction');
      else hardLinks.push([placeOf(line[2]), place]);
    }
    await writeFiles(files);
    // Links are made after their targets, since Windows has different kinds of link for folders and for files.
    for (const [target, place] of links)
      fs.symlinkSync(target, place, isFolderElsewhere(target) ? 'junction' : null);
    for (const [earlier, place] of hardLinks) fs.linkSync(earlier, place);
  } finally {
    process.umask(umask);
  }

  function placeOf(path: string): string {
    const slash = path.lastIndexOf('/');
    const isValid =
      slash < 0 ? roots.has(path) : folders.has(path.slice(0, slash)) && isFileName(path.slice(slash + 1));
    if (!isValid) throw new Error(`its tree has the path ${JSON.stringify(path)}, which is not valid`);
    return `${to}/${path}`;
  }
}

/**
 * A link to a folder by its absolute path can be a junction, the only kind of link that Windows lets every account
 * make.
 */
function isFolderElsewhere(target: string): boolean {
  return isAbsolute(target) && fs.existsSync(target) && fs.statSync(target).isDirectory();
}

/** Gives the folders their times and modes, once they are in their places and nothing more is written in them. */
export function finishFolders(lines: readonly TreeLine[], places: readonly string[]): void {
  for (const line of [...lines].reverse()) {
    if (line[0] !== 'folder') continue;
    const [, path, mode, mtimeMs] = line;
    const [root, ...names] = path.split('/');
    const folder = join(places[Number(root)] ?? '', ...names);
    fs.utimesSync(folder, mtimeMs / 1000, mtimeMs / 1000);
    if ((mode & 0o700) !== 0o700) fs.chmodSync(folder, mode & 0o777);
  }
}
