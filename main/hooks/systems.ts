import { realpath } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { UserError } from '../errors/user-error.ts';
import { bzr } from './bzr.ts';
import { exists } from './files.ts';
import { git } from './git.ts';
import { hg } from './hg.ts';
import { svn } from './svn.ts';
import type { HookSystem } from './system.ts';

/** The systems that have hooks, by their repository type in `farm.yaml`. */
const hookSystems = { git, hg, svn, bzr };

export interface LocalRepository {
  readonly type: string;
  readonly system: HookSystem;
  readonly root: string;
}

/** The repository that is in a folder, or the nearest one above it. */
export async function findRepository(given: string): Promise<LocalRepository> {
  let folder = await realpath(given).catch(() => {
    throw new UserError(
      'missing',
      `There is no folder ${given}. A hook is installed on the repository's own machine.`,
    );
  });
  for (; ; folder = dirname(folder)) {
    for (const [type, system] of Object.entries(hookSystems))
      if (await system.isRoot(folder)) return { type, system, root: folder };
    if (await exists(join(folder, '.svn')))
      throw new UserError(
        'invalid',
        `${folder} is a Subversion working copy. Give the folder that svnadmin made.`,
      );
    if (dirname(folder) === folder)
      throw new UserError(
        'invalid',
        `${given} is in no git, Mercurial, Subversion or Bzr repository. For another system, call "headrace sendchange" from its hook.`,
      );
  }
}
