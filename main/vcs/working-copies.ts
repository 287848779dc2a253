import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { UserError } from '../errors/user-error.ts';
import { expandTilde } from '../files/user-path.ts';
import type { WorkingCopy } from '../model/source/working-copy.ts';
import { unquotePath } from '../text/pasted-path.ts';
import type { WorkspaceType } from './adapted/adapter.ts';
import { LocalFolder } from './adapted/local-folder.ts';
import { workspaceDraft } from './adapted/workspace-draft.ts';
import { archWorkspace } from './arch/workspace.ts';
import { bzrWorkspace } from './bzr/workspace.ts';
import { cvsWorkspace } from './cvs/workspace.ts';
import { darcsWorkspace } from './darcs/workspace.ts';
import { openGitClone } from './git/try/working-copy.ts';
import { hgWorkspace } from './hg/workspace.ts';
import { p4Workspace } from './p4/workspace.ts';
import { svnWorkspace } from './svn/workspace.ts';

/**
 * The kinds of working folder, by the name of their client. Perforce comes last, since only its server can
 * recognise one.
 */
const WORKSPACES: Record<string, WorkspaceType> = {
  svn: svnWorkspace,
  hg: hgWorkspace,
  bzr: bzrWorkspace,
  darcs: darcsWorkspace,
  cvs: cvsWorkspace,
  tla: archWorkspace('tla'),
  baz: archWorkspace('baz'),
  p4: p4Workspace,
};

const USUAL_TOP_FILE = '.buildbot-top';

export interface Hints {
  /** The client to use, for a folder that has the metadata of several. */
  readonly vc?: string;
  /** The top of the tree, or a file that only the top has. They count where a checkout's folders are trees too. */
  readonly topDir?: string;
  readonly topFile?: string;
}

/** Opens the working copy that a folder is part of, whatever its version control system. */
export async function openWorkingCopy(given: string, hints: Hints = {}): Promise<WorkingCopy> {
  const folder = absolute(given);
  if (!(await stat(folder).catch(() => undefined))?.isDirectory())
    throw new UserError('invalid', `There is no folder ${folder}.`);
  const found = await findWorkingCopy(folder, hints);
  if (found) return found;
  const kind = hints.vc ?? 'git, Subversion, Mercurial, Bzr, Darcs, CVS, Arch or Perforce';
  throw new UserError(
    'invalid',
    `${folder} is not a working folder of ${kind}. Choose one, or give a patch.`,
  );
}

async function findWorkingCopy(folder: string, hints: Hints = {}): Promise<WorkingCopy | undefined> {
  const [client] = hints.vc === undefined ? nearestClient(folder) : [hints.vc];
  if (client === 'git') return openGitClone(folder);
  const type = WORKSPACES[client ?? 'p4'];
  const local = { machine: 'this machine' };
  const top = type?.topOf
    ? await type.topOf(new LocalFolder(folder, local))
    : ancestorWith(folder, type?.metadata[0] ?? '');
  if (!type || top === undefined) return undefined;

  const root = type.hasSubtrees ? chosenTop(folder, top, hints) : top;
  const workspace = await type.read(new LocalFolder(root, local));
  const { history, location, branch = null, entry } = workspace;
  if (history.length === 0)
    throw new UserError('invalid', `${root} has no commit yet. Commit, or give a patch.`);
  return {
    system: type.system,
    ...{ root, history, location, branch, entry },
    async newestPushed() {
      const pushed = new Set((await workspace.pushed?.()) ?? history);
      const newest = history.find((revision) => pushed.has(revision));
      if (newest !== undefined) return newest;
      throw new UserError(
        'invalid',
        'None of these commits has been pushed. Pull, or give a patch with --diff.',
      );
    },
    draft: (base, { untracked }) =>
      workspaceDraft({ root, workspace, metadata: type.metadata, local }, base, untracked),
  };
}

/** The working copy that a folder is part of, unless that is one of git's. */
export async function foreignWorkingCopy(folder: string): Promise<WorkingCopy | undefined> {
  const isFolder = (await stat(folder).catch(() => undefined))?.isDirectory();
  // A bare repository has no .git.
  const isGit = nearestClient(folder)[0] === 'git' || existsSync(join(folder, 'objects', 'pack'));
  return isFolder && !isGit ? findWorkingCopy(folder) : undefined;
}

/** The clients that keep records in the nearest folder that has any. */
function nearestClient(folder: string): string[] {
  const marks = Object.entries(WORKSPACES).flatMap(([client, { metadata }]) =>
    metadata.slice(0, 1).map((mark) => ({ client, mark })),
  );
  const claims = ancestorsOf(folder).map((each) =>
    [{ client: 'git', mark: '.git' }, ...marks].filter(({ mark }) => existsSync(join(each, mark))),
  );
  return claims.find((each) => each.length > 0)?.map(({ client }) => client) ?? [];
}

function chosenTop(folder: string, top: string, { topDir, topFile }: Hints): string {
  if (topDir !== undefined) {
    if (existsSync(absolute(topDir))) return absolute(topDir);
    throw new UserError('invalid', `There is no folder ${absolute(topDir)} to be the top of the tree.`);
  }
  const marked = ancestorWith(folder, topFile ?? USUAL_TOP_FILE);
  if (marked?.startsWith(top)) return marked;
  if (topFile === undefined) return top;
  throw new UserError(
    'invalid',
    `No folder from ${folder} up to ${top} has a file ${topFile} to mark the top.`,
  );
}

function ancestorWith(folder: string, name: string): string | undefined {
  return ancestorsOf(folder).find((each) => existsSync(join(each, name)));
}

function ancestorsOf(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestorsOf(dirname(folder))];
}

function absolute(path: string): string {
  return resolve(expandTilde(unquotePath(path)));
}
