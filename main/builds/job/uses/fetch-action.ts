import { posix } from 'node:path';
import { pipeline, type Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { UserError } from '../../../errors/user-error.ts';
import { resolveRef, type ResolvedRef } from '../../../vcs/git/action-mirrors.ts';
import { findRevision } from '../../../vcs/git/find-revision.ts';
import type { Mirror } from '../../../vcs/git/mirror.ts';
import type { RemoteAction } from '../../../workflows/actions/action-name.ts';
import { taskCommand } from '../../commands/agent-task.ts';
import type { JobRun } from '../job-run.ts';
import { actionStateOf } from './action-state.ts';

/** The folder, in the worker's base folder, that holds an archive for each commit of an action. */
const ARCHIVES = '.actions';
/** Archives are pruned by age and size alone, since one that is still needed is simply sent again. */
const KEPT_ARCHIVES = { maxAgeMs: 30 * 24 * 3600 * 1000, maxBytes: 1024 ** 3 };

export interface FetchedAction {
  readonly mirror: Mirror;
  readonly commit: string;
  /** The job's copy of the repository, from the builder's folder. */
  readonly folder: string;
}

/** Gives the job its own copy of an action's repository, at the commit that its build set has pinned. */
export async function fetchAction(run: JobRun, { repository, ref }: RemoteAction): Promise<FetchedAction> {
  const { actionMirrors, configuration, definition } = run.context;
  const options = configuration.farm.repositories.get(definition.pipeline?.repository ?? '')?.pipeline;
  const mirror = actionMirrors.of(options?.actionsUrl, repository);
  const action = `${repository}@${ref}`;
  const folder = `actions/${repository}/${ref}`;
  const { commits } = actionStateOf(run);
  const known = commits[action];
  if (known !== undefined) return { mirror, commit: known, folder };

  const { commit, staleBecause } = await run.step.once('pin action', () => pin(run, mirror, action, ref));
  if (staleBecause !== undefined) run.step.note(`${staleBecause}\nThe mirror's last ${ref} is used.`);
  const wasSent = await unpackOnWorker(run, { mirror, commit, folder });
  run.step.note(`${action} is ${commit}, which ${wasSent ? 'the master sent' : 'the worker had'}.`);
  commits[action] = commit;
  return { mirror, commit, folder };
}

async function pin({ context }: JobRun, mirror: Mirror, action: string, ref: string): Promise<ResolvedRef> {
  const { store, build, policy } = context;
  const pinned = store.actionPins.find(build.buildset, action);
  // The pinned commit may have to be fetched again, since the mirror may have been deleted after it was pinned.
  if (pinned !== undefined)
    return { commit: (await mirror.findCommit(pinned)) ?? (await findRevision(mirror, pinned)) };
  const resolved = await mirror.withRepair(() => resolveRef(mirror, ref, policy.isConfined));
  return { ...resolved, commit: store.actionPins.pin(build.buildset, action, resolved.commit) };
}

/**
 * Unpacks an action on the worker. Returns true if its archive had to be sent, because the worker's copy was
 * missing or damaged.
 */
async function unpackOnWorker(
  { step, context, state }: JobRun,
  { mirror, commit, folder }: FetchedAction,
): Promise<boolean> {
  const { definition, policy } = context;
  const archives = posix.join('/', policy.isConfined ? policy.folder : '', ARCHIVES);
  const archive = posix.relative(`/${definition.builddir}`, `${archives}/${commit}.tar.gz`);
  const unpack = (): Promise<void> => step.worker.unpack(archive, folder, 'temp/action-files');
  // An action may write beside its code, and the next job must not find that.
  await step.worker.remove(folder);
  try {
    await unpack();
    return false;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  await step.worker.write(archive, () => compressed(mirror, commit));
  await unpack();
  // The folder of archives grows only here, so it is pruned here. The job can go on even if pruning fails.
  await step.capture(
    taskCommand(state, 'pruneArchives', { folder: posix.dirname(archive), ...KEPT_ARCHIVES }, '.'),
  );
  return true;
}

function compressed(mirror: Mirror, commit: string): Readable {
  // The callback can ignore an error, since the returned stream emits it to its reader.
  return pipeline(mirror.archive(commit, ''), createGzip(), () => undefined);
}
