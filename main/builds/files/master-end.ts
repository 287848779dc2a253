import { join, sep } from 'node:path';
import { walkTree } from '../../../agent/protocol/file-tree.ts';
import { messageOf, UserError } from '../../errors/user-error.ts';
import type { Home } from '../../files/home.ts';
import { resolvePath } from '../../files/user-path.ts';
import type { Destination, Origin, Target } from './ends.ts';
import { realFs } from './real-fs.ts';
import { writeWhole } from './write-whole.ts';

/** The master's own disk, where paths start at the farm's home. */
export function masterEnd(home: Home, signal: AbortSignal): Origin & Destination {
  const { folder, config, ...state } = home;
  const locate = (path: string): string => resolvePath(folder, path);

  async function put({ place, name }: Target, write: (path: string) => Promise<unknown>): Promise<void> {
    const path = join(locate(place), name);
    try {
      refuseAmong([config, ...Object.values(state)], path);
      await refuseLinks(locate(place), name);
      await write(path);
    } catch (error) {
      throw new UserError('failed', `Cannot upload to ${path}: ${explain(error)}`);
    }
  }

  return {
    where: `on the master, from ${folder}`,
    async *list(query) {
      const root = locate(query.root);
      try {
        for await (const entry of walkTree(realFs.promises, { ...query, root })) {
          refuseAmong(Object.values(state), join(root, entry.path));
          yield entry;
        }
      } catch (error) {
        throw new UserError('failed', `Cannot download ${root}: ${messageOf(error)}`);
      }
    },
    read: (path) => realFs.createReadStream(locate(path)),
    putFolder: (target) => put(target, (path) => realFs.promises.mkdir(path, { recursive: true })),
    putFile: (target, open, permissions) =>
      put(target, (path) => writeWhole(path, open, { ...permissions, drafts: home.drafts, signal })),
  };
}

/**
 * Throws if the path is, or lies in, one of the master's own. The check ignores case, as many file systems do, and
 * covers SQLite's extra files, such as `headrace.db-wal`.
 */
function refuseAmong(reserved: string[], path: string): void {
  const given = `${path}${sep}`.toLowerCase();
  const own = reserved.find((each) =>
    [sep, '-wal', '-shm'].some((end) => given.startsWith(each.toLowerCase() + end)),
  );
  if (own) throw new Error(`${own} is the master's own. Name another place.`);
}

/** Throws if `name` passes through a symbolic link, which would let a worker write outside the destination folder. */
async function refuseLinks(place: string, name: string): Promise<void> {
  let path = place;
  for (const folder of name.split('/').slice(0, -1)) {
    path = join(path, folder);
    const stats = await realFs.promises.lstat(path).catch(() => undefined);
    if (stats?.isSymbolicLink())
      throw new Error(`${path} is a symbolic link, which an upload never follows.`);
  }
}

function explain(error: unknown): string {
  const isFolder = (error as NodeJS.ErrnoException).code === 'EISDIR';
  return isFolder ? 'that is a folder. End "dest" with "/" to put a file in it.' : messageOf(error);
}
