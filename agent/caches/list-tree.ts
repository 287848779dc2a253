import { lstatSync, readdirSync, readlinkSync, realpathSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { MAX_CACHE_FILES, type TreeLine } from '../protocol/cache-tree.ts';
import { globTester } from '../protocol/glob-expression.ts';
import { pathInside } from '../protocol/path-inside.ts';
import type { TaskRequest } from '../protocol/tasks.ts';
import { hashOfFile } from './hash-files.ts';
import { outermostMatches, placeIn } from './places.ts';

/** The tree of some paths in a folder, and a file that has each hash. Sockets and devices are left out. */
export async function listTree(
  workdir: string,
  { paths, builddir, maxSize }: TaskRequest<'saveCache'>,
): Promise<{ lines: TreeLine[]; sources: Map<string, string> }> {
  const roots = await outermostMatches(workdir, paths);
  if (roots.length === 0) throw new Error(`the command made nothing at ${paths.written}`);
  const excluded = paths.exclude.map((source) => globTester(source, paths.written));
  const lines = roots.map((root): TreeLine => ['root', root]);
  const sources = new Map<string, string>();
  const firstNames = new Map<string, string>();
  // Programs see the real path of their folder, which on macOS has /private before /tmp and /var.
  const realBuilddir = realpathSync(builddir);
  let size = 0;

  function list(path: string, fromWorkdir: string, place: string): void {
    if (excluded.some((isExcluded) => isExcluded(fromWorkdir))) return;
    if (lines.length >= MAX_CACHE_FILES)
      throw new Error(`it has more than the limit of ${MAX_CACHE_FILES.toLocaleString('en')} files`);
    // Windows numbers its files beyond what a plain number can tell apart.
    const stats = lstatSync(place, { bigint: true });
    const [mode, mtimeMs] = [Number(stats.mode) & 0o777, Number(stats.mtimeMs)];
    if (stats.isSymbolicLink()) {
      const target = readlinkSync(place);
      const inner = isAbsolute(target)
        ? (pathInside(builddir, target) ?? pathInside(realBuilddir, target))
        : undefined;
      lines.push(inner === undefined ? ['link', path, target] : ['innerLink', path, inner]);
    } else if (stats.isDirectory()) {
      lines.push(['folder', path, mode, mtimeMs]);
      for (const name of readdirSync(place).sort())
        list(`${path}/${name}`, `${fromWorkdir}/${name}`, join(place, name));
    } else if (stats.isFile()) {
      const inode = `${stats.dev} ${stats.ino}`;
      const firstName = firstNames.get(inode);
      if (firstName !== undefined) return void lines.push(['hardLink', path, firstName]);
      if (stats.nlink > 1) firstNames.set(inode, path);
      size += Number(stats.size);
      if (size > maxSize) throw new Error('it is larger than retention.caches.maxSize');
      const hash = hashOfFile(place);
      sources.set(hash, place);
      lines.push(['file', path, mode, mtimeMs, Number(stats.size), hash]);
    }
  }
  for (const [index, root] of roots.entries()) list(String(index), root, placeIn(workdir, root));
  // The scripts of a Python virtual environment would run, and install into, the one that they were copied from.
  if (lines.some(([, path]) => path.endsWith('/pyvenv.cfg'))) lines.push(['boundTo', builddir]);
  return { lines, sources };
}
