import { yieldIfDue } from '../../concurrency/sliced.ts';
import type { TreeEntry } from '../../sdk/repository.ts';
import type { Mirror } from './mirror.ts';

const ENTRY = /(\d+ (\w+) [\da-f]+)\t([^\0]*)\0/g;
/** Matches the files that change how other paths are checked out. */
const SETTINGS = /(^|\/)\.git(attributes|modules)$/;
const ENTRIES_PER_SLICE = 1000;

export async function entriesOf(mirror: Mirror, commit: string): Promise<TreeEntry[]> {
  const listing = await mirror.run(['ls-tree', '-r', '-z', '--end-of-options', commit]);
  const entries: TreeEntry[] = [];
  for (const [, object = '', type, path = ''] of listing.matchAll(ENTRY)) {
    // Names that are not UTF-8 look alike once decoded, so only the commit can tell them apart.
    const version = path.includes('\uFFFD') ? commit : object;
    entries.push({ path, version, affectsOthers: type === 'commit' || SETTINGS.test(path) });
    if (entries.length % ENTRIES_PER_SLICE === 0) await yieldIfDue();
  }
  return entries;
}
