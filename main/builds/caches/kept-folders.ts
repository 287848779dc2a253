import { posix } from 'node:path';
import { UserError } from '../../errors/user-error.ts';
import { machineOf } from '../../model/machine-name.ts';
import { levelsServing } from '../../model/policy.ts';
import { TaskError } from '../commands/agent-task.ts';
import type { BuildWorkers, WithStore } from '../context.ts';
import type { StepRuntime } from '../step/step-runtime.ts';
import { type AccessContext, cacheAccessOf } from './cache-access.ts';
import { WorkerStore } from './worker-store.ts';

export type KeepContext = AccessContext & BuildWorkers & WithStore<'workFolders'>;

/**
 * Moves a builder's `keep` folders aside during a checkout, and then restores the copies that belong to the build's
 * trust level.
 */
export async function keepingFolders(
  context: KeepContext,
  runtime: StepRuntime,
  workdir: string,
  checkOut: () => Promise<void>,
): Promise<void> {
  const { store, build, definition, policy } = context;
  if (!definition.keep) return checkOut();
  const { journal } = runtime;
  const remote = await WorkerStore.open(context, runtime);
  const previousBuild = await journal.remember('previous build', () =>
    store.builds.previousIn(build, definition.builddir),
  );
  await remote.run('putAwayKept', { workdir, previousBuild }, '.').catch(explain);
  await checkOut();

  const { level, isClean } = await journal.remember('cache access', () => cacheAccessOf(context));
  const builddir = posix.relative(`/${policy.folder}`, `/${definition.builddir}`);
  const idleSince = await journal.remember('latest build', () => {
    const latest = store.workFolders.laterUse({ worker: machineOf(build), builddir }, 0);
    return latest?.builder === build.builder && !latest.isRunning ? latest.number : null;
  });
  const branchFolder = { builddir: remote.absolute(builddir), idleSince };
  const request = { workdir, paths: [...definition.keep], build: build.number, isClean, branchFolder };
  await remote.run('bringBackKept', { ...request, levels: levelsServing(level) }, '.').catch(explain);
}

/** Unlike a cache error, this ends the build, which might otherwise use folders that a less trusted build left. */
function explain(error: unknown): never {
  if (!(error instanceof TaskError)) throw error;
  throw new UserError('invalid', `The worker cannot move the folders that "keep" names: ${error.message}.`);
}
