import { posix } from 'node:path';
import { placementOf } from '../../model/machine-name.ts';
import { policyOf } from '../../model/policy.ts';
import { stepsOfBuild } from '../../model/setup-steps.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { Option } from '../arbiter/claims.ts';
import type { Batch } from '../merge.ts';
import { reasonOf, startingProperties } from './properties.ts';
import type { DispatchDeps } from './snapshot.ts';

/** Turns a batch into a build that holds what it was granted. */
export function recordBuild(
  deps: DispatchDeps,
  batch: Batch,
  { worker, shares }: Option,
  waitedFor = '',
): Build {
  const { store, clock, heldLocks, queue } = deps;
  const { builder, submittedAt } = batch;
  const { id: buildset, repository, branch, revision, kind, trust } = batch.lead.buildset;
  const builddir = posix.join(policyOf({ kind, trust }).folder, builder.builddir);
  const steps = stepsOfBuild(builder);
  // This is synced to the disk before the build's first command. A power cut before then leaves the requests queued.
  return store.replayable(() => {
    const number = store.builds.nextNumber(builder.name);
    const identity = {
      builder: builder.name,
      number,
      ...placementOf(worker),
      buildset,
      reason: reasonOf(batch),
    };
    const build = store.builds.add(
      {
        ...identity,
        repository,
        branch,
        revision,
        kind,
        trust,
        submittedAt,
        waitedFor,
        startedAt: clock.now(),
      },
      { ...builder, builddir, steps },
      startingProperties(deps.configuration().farm, batch, worker, number),
      queue.servedBy(batch).map((request) => request.buildset),
    );
    store.workFolders.use({ worker, builddir, usedAt: build.startedAt }, build.id);
    store.steps.addAll(build.id, steps);
    queue.assign(batch, build);
    heldLocks.take({ build: build.id, step: null, worker, shares });
    deps.listener.onStarted(build.id);
    return build;
  });
}
