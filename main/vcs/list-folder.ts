import { existsSync, lstatSync, realpathSync, type Stats } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, posix } from 'node:path';
import { UserError } from '../errors/user-error.ts';
import { withScratch } from './git/try/draft.ts';
import { Git } from './git/run-git.ts';

interface Listing {
  readonly files: Map<string, Stats>;
  /** The paths that are not UTF-8, which no string can name. */
  readonly unreadable: string[];
}

const LIST = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
const OTHER_METADATA = ['.hg', '.svn', '.bzr', '_darcs', 'CVS', '{arch}', '.arch-ids'].map(
  (name) => `--exclude=${name}`,
);

/**
 * The top of the git working folder that a folder is part of, or else the folder itself. A home folder is never the
 * top, even if it is under git, since it holds private keys.
 */
export function topOf(folder: string): string {
  const home = existsSync(homedir()) ? realpathSync.native(homedir()) : undefined;
  const isTooHigh = (each: string): boolean => each === home || each === dirname(each);
  if (isTooHigh(folder))
    throw new UserError('invalid', `This would copy all of ${folder}. Run it in a project's folder.`);
  for (let each = folder; !isTooHigh(each); each = dirname(each)) if (hasGit(each)) return each;
  return folder;
}

/**
 * What a folder holds that git would not ignore, those of submodules too, by paths with `/`. Each folder comes before
 * its content.
 */
export async function listFolder(top: string): Promise<Listing> {
  const found = new Map<string, Stats>();
  const unreadable: string[] = [];

  function add(path: string): Stats | undefined {
    const parent = posix.dirname(path);
    // Git lists a tracked file even if it has been deleted, or its folder has become a link.
    if (parent !== '.' && !(found.get(parent) ?? add(parent))?.isDirectory()) return undefined;
    const stats = lstatSync(join(top, path), { throwIfNoEntry: false });
    if (stats) found.set(path, stats);
    else if (path.includes('\ufffd')) unreadable.push(path);
    return stats;
  }

  async function addAll(below: string): Promise<void> {
    for (const name of (await namesIn(join(top, below))).sort()) {
      const path = posix.join(below, name.replace(/\/$/, ''));
      if (add(path)?.isDirectory() && hasGit(join(top, path))) await addAll(path);
    }
  }

  await addAll('.');
  return { files: found, unreadable };
}

async function namesIn(folder: string): Promise<string[]> {
  const listing = hasGit(folder)
    ? await new Git(folder).run(LIST)
    : await withScratch(async (scratch) => {
        await new Git(scratch).run(['init', '--quiet', '--bare', '--template=']);
        return new Git(folder)
          .with({ GIT_DIR: scratch, GIT_WORK_TREE: folder })
          .run([...LIST, ...OTHER_METADATA]);
      });
  return listing.split('\0').slice(0, -1);
}

function hasGit(folder: string): boolean {
  return existsSync(join(folder, '.git'));
}
