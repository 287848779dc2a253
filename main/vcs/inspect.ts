import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, isAbsolute, join, relative, sep } from 'node:path';
import type { WorkingCopy } from '../model/source/working-copy.ts';
import { folderBranches } from './git/folder-branches.ts';
import { locate } from './git/git.ts';
import { MAX_FILE_BYTES, type RepositorySummary, inspectGit } from './git/inspect.ts';
import { foreignWorkingCopy } from './working-copies.ts';

/** A repository as `farm.yaml` has it. */
export type Entry = WorkingCopy['entry'];

/** Reads the top folder of a git URL, or of a working folder of any system. */
export async function inspectRepository<Value>(
  location: string,
  context: { home: string; signal: AbortSignal },
  use: (summary: RepositorySummary) => Promise<Value>,
): Promise<Value> {
  const copy = await workingCopyAt(locate(location, context.home));
  if (!copy) return inspectGit(location, context, use);
  const { root, entry } = copy;
  return use({
    url: root,
    name: basename(root),
    branch: copy.branch ?? entry.defaultBranch ?? 'default',
    canBisect: false,
    names: new Set(await readdir(root)),
    paths: () => pathsIn(root),
    files: () => Promise.resolve([]),
    async read(name) {
      const stats = await stat(join(root, name)).catch(() => undefined);
      return stats?.isFile() && stats.size <= MAX_FILE_BYTES ? readFile(join(root, name), 'utf8') : '';
    },
  });
}

/** The path of `location` inside the repository that `inspectRepository` found at `url`. Null for its top, or a URL. */
export async function subfolderOf(url: string, location: string, home: string): Promise<string | null> {
  if (!isAbsolute(url)) return null;
  const path = relative(await realpath(url), await realpath(locate(location, home)).catch(() => url));
  return ['', '..', '.git'].includes(path.split(sep)[0] ?? '') ? null : path.split(sep).join('/');
}

/** The `farm.yaml` entry for the `url` that `inspectRepository` gave. */
export async function repositoryAt(url: string): Promise<Entry> {
  const copy = await workingCopyAt(url);
  if (copy) return { type: copy.system, ...copy.entry };
  const defaultBranch = (await folderBranches(url))?.defaultBranch;
  return { type: 'git', url, ...(defaultBranch !== undefined && { defaultBranch }) };
}

/** Leaves out hidden and installed files, which a working folder has besides the committed ones. */
async function pathsIn(root: string, folder = ''): Promise<string[]> {
  const entries = await readdir(join(root, folder), { withFileTypes: true }).catch(() => []);
  const found: string[][] = [];
  for (const entry of entries.filter(({ name }) => !/^(\.|(node_modules|site-packages)$)/.test(name))) {
    const path = folder + entry.name;
    found.push(entry.isDirectory() ? await pathsIn(root, `${path}/`) : [path]);
  }
  return found.flat();
}

async function workingCopyAt(place: string): Promise<WorkingCopy | undefined> {
  return isAbsolute(place) ? foreignWorkingCopy(place) : undefined;
}
