import { buffer } from 'node:stream/consumers';
import { sliced } from '../../concurrency/sliced.ts';
import type { CommitFile } from '../../model/pipeline.ts';
import { matcher, toFileSearch } from '../../patterns/globs.ts';
import { SizedCache } from '../../store/sized-cache.ts';
import type { Git } from './run-git.ts';

const BLOB = /(\d+) blob ([\da-f]+) +(\d+)\t([^\0]*)\0/g;
const LINK_MODE = '120000';
const OBJECT_ID = /^[\da-f]{40,64}$/;

// Each read is a process, and a pipeline may have dozens of files that few commits change. An id fixes what it names,
// so these hold for every repository.
const listings = new SizedCache<string, string>(256 * 1024, (listing, key) => listing.length + key.length);
const blobs = new SizedCache<string, Buffer>(2 * 1024 * 1024, (blob, key) => blob.length + key.length);

/** The files of a commit that match the globs. Only the folders in which a glob can match are listed. */
export async function filesOf(
  git: Pick<Git, 'run' | 'stream'>,
  commit: string,
  globs: readonly string[],
): Promise<CommitFile[]> {
  const bases = toFileSearch(globs).include.map(({ base }) => base);
  const list = ['--literal-pathspecs', 'ls-tree', '-r', '--long', '-z', '--end-of-options', commit];
  const args = [...list, ...(bases.includes('.') ? [] : bases)];
  const listing = listings.get(args.join('\0')) ?? (await git.run(args));
  if (OBJECT_ID.test(commit)) listings.set(args.join('\0'), listing);
  const isWanted = matcher(globs);
  const files: CommitFile[] = [];
  for await (const [, mode, object = '', size, path = ''] of sliced(listing.matchAll(BLOB))) {
    if (!isWanted(path)) continue;
    const read = async (): Promise<Buffer> =>
      blobs.get(object) ?? blobs.set(object, await buffer(git.stream(['cat-file', 'blob', object], '')));
    files.push({ path, size: Number(size), isLink: mode === LINK_MODE, read });
  }
  return files;
}
