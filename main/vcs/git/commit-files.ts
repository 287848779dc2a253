import { buffer } from 'node:stream/consumers';
import { sliced } from '../../concurrency/sliced.ts';
import type { CommitFile } from '../../model/pipeline.ts';
import { matcher, toFileSearch } from '../../patterns/globs.ts';
import type { Git } from './run-git.ts';

const BLOB = /(\d+) blob ([\da-f]+) +(\d+)\t([^\0]*)\0/g;
const LINK_MODE = '120000';

/** The files of a commit that match the globs. Only the folders in which a glob can match are listed. */
export async function filesOf(
  git: Pick<Git, 'run' | 'stream'>,
  commit: string,
  globs: readonly string[],
): Promise<CommitFile[]> {
  const bases = toFileSearch(globs).include.map(({ base }) => base);
  const list = ['--literal-pathspecs', 'ls-tree', '-r', '--long', '-z', '--end-of-options', commit];
  const listing = await git.run([...list, ...(bases.includes('.') ? [] : bases)]);
  const isWanted = matcher(globs);
  const files: CommitFile[] = [];
  for await (const [, mode, object = '', size, path = ''] of sliced(listing.matchAll(BLOB))) {
    if (!isWanted(path)) continue;
    const read = (): Promise<Buffer> => buffer(git.stream(['cat-file', 'blob', object], ''));
    files.push({ path, size: Number(size), isLink: mode === LINK_MODE, read });
  }
  return files;
}
