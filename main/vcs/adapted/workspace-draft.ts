import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { WithDraft } from '../../model/source/patch.ts';
import { GitDraft, withScratch } from '../git/try/draft.ts';
import type { Workspace } from './adapter.ts';
import { type LocalContext, LocalFolder } from './local-folder.ts';
import { commitStaged, fileAt, filesAt, openTreeStore, stage } from './tree-store.ts';

interface Tree {
  readonly root: string;
  readonly workspace: Workspace;
  readonly metadata: readonly string[];
  readonly local: LocalContext;
}

/** How a developer's files differ from a revision. Nothing is written to their folder. */
export function workspaceDraft(
  { root, workspace, metadata, local }: Tree,
  base: string,
  withUntracked: boolean,
): WithDraft {
  return (use) =>
    withScratch(async (scratch) => {
      const git = (await openTreeStore(join(scratch, 'store'))).with({
        GIT_INDEX_FILE: join(scratch, 'index'),
      });
      const pristine = new LocalFolder(join(scratch, 'base'), local);
      await workspace.restore(base, pristine);
      await mkdir(pristine.folder, { recursive: true });
      await stage(git, pristine.folder, await filesAt(pristine.folder, '', metadata));
      const commit = await commitStaged(git);

      const listed = await workspace.files();
      // A versioned folder may hold ignored files.
      const versioned = await Promise.all(listed.versioned.map((path) => fileAt(root, path)));
      const others = withUntracked ? listed.untracked : [];
      const untracked = await Promise.all(others.map((path) => filesAt(root, path, metadata)));
      await git.run(['read-tree', '--empty']);
      await stage(git, root, [...versioned, ...untracked].flat());
      return use(new GitDraft(git, commit, new Set(untracked.flat())));
    });
}
