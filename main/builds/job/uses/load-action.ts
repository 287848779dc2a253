import { posix } from 'node:path';
import { UserError } from '../../../errors/user-error.ts';
import { sizeInWords } from '../../../text/sizes.ts';
import { filesOf } from '../../../vcs/git/commit-files.ts';
import type { ActionName, RemoteAction } from '../../../workflows/actions/action-name.ts';
import type { ActionManifest } from '../../../workflows/actions/manifest.ts';
import { parseManifest } from '../../../workflows/parse/action-task.ts';
import type { JobRun } from '../job-run.ts';
import { actionStateOf } from './action-state.ts';
import { admitAction } from './admit-action.ts';
import { fetchAction } from './fetch-action.ts';
import { absolutePath, fromBuilderFolder, readWorkerFile } from './job-paths.ts';

export interface Action extends ActionManifest {
  /** The absolute path of the action's folder on the worker. */
  readonly folder: string;
}

/** The files that can define an action, in the order in which GitHub looks for them. */
const FILES = ['action.yml', 'action.yaml', 'Dockerfile', 'dockerfile'];

const MAX_MANIFEST_BYTES = 128 * 1024;

/**
 * Nested composite actions can multiply exponentially, so loads are limited. A remote action is loaded twice for
 * each use, once to prepare it and once to run it, so this allows 1,000 uses.
 */
const MAX_LOADS = 2000;

/** Reads an action, after fetching it if it is remote. `isVouchedFor` is true for one that a remote action or workflow uses. */
export async function loadAction(run: JobRun, name: ActionName, isVouchedFor: boolean): Promise<Action> {
  if (++actionStateOf(run).loads > MAX_LOADS)
    throw new UserError('failed', 'This job uses actions more than 1,000 times. Split it into several.');
  if (name.kind === 'image')
    return { inputs: {}, folder: '', runs: { using: 'docker', image: `docker://${name.image}` } };
  if (name.kind === 'remote') {
    if (!isVouchedFor) await admitAction(run, name.repository);
    return loadRemote(run, name);
  }

  const folder =
    name.kind === 'self' ? `${await ownFiles(run)}/${name.path}` : fromBuilderFolder(run, name.path);
  const hint = name.kind === 'self' ? 'Check its folder.' : 'Has actions/checkout run before this step?';
  const manifest = await run.step.once('read action', () =>
    readManifest(name.path, hint, (file) => readWorkerFile(run, `${folder}/${file}`, MAX_MANIFEST_BYTES)),
  );
  return { ...manifest, folder: absolutePath(run, folder) };
}

/** Checks out the build's commit apart from the workspace, once for each job, and gives that folder. */
async function ownFiles(run: JobRun): Promise<string> {
  const workdir = 'actions/.own';
  actionStateOf(run).commits[workdir] ??= await run.step.checkout({
    mode: 'copy',
    workdir,
    submodules: false,
  });
  return workdir;
}

async function loadRemote(run: JobRun, name: RemoteAction): Promise<Action> {
  const { mirror, commit, folder } = await fetchAction(run, name);
  const label = `${posix.join(name.repository, name.path)}@${name.ref}`;
  const manifest = await run.step.once('read action', () =>
    readManifest(label, 'Check its folder and its ref.', async (file) => {
      const [found] = await filesOf(mirror, commit, [posix.join(name.path, file)]);
      if (found && found.size > MAX_MANIFEST_BYTES)
        throw new UserError(
          'failed',
          `${file} of ${label} is larger than the limit of ${sizeInWords(MAX_MANIFEST_BYTES)}.`,
        );
      return found ? (await found.read()).toString() : null;
    }),
  );
  return { ...manifest, folder: absolutePath(run, posix.join(folder, name.path)) };
}

async function readManifest(
  label: string,
  hint: string,
  read: (file: string) => Promise<string | null>,
): Promise<ActionManifest> {
  for (const file of FILES) {
    const text = await read(file);
    if (text === null) continue;
    if (!file.startsWith('action')) return { inputs: {}, runs: { using: 'docker', image: file } };
    return parseManifest(`The ${file} of ${label}`, text);
  }
  throw new UserError('missing', `${label} has no action.yml, action.yaml or Dockerfile. ${hint}`);
}
