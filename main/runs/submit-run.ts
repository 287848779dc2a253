import { posix } from 'node:path';
import { displayCommand, toSpec } from '../builds/commands/command-spec.ts';
import { MissingEntry, missingEntry } from '../errors/missing-entry.ts';
import { UserError } from '../errors/user-error.ts';
import type { Farm } from '../model/farm.ts';
import { workerOf } from '../model/machine-name.ts';
import { policyOf } from '../model/policy.ts';
import { commandOf, type Run, RUN_BUILDER } from '../model/run.ts';
import type { Queue } from '../queue/queue.ts';
import type { Fits } from '../queue/unservable.ts';
import type { Store } from '../store/store.ts';
import type { FolderStore } from './folder-store.ts';
import { builddirOf, runBuilder } from './run-builder.ts';

export interface RunDeps {
  readonly store: Pick<Store, 'workFolders'>;
  readonly queue: Pick<Queue, 'submit'>;
  readonly workingFolders: FolderStore;
  readonly machines: { readonly labels: { readonly fits: Fits }; isAvailable(worker: string): boolean };
  farm(): Farm;
}

interface Placement {
  readonly worker?: string;
  readonly requires: readonly string[];
}

const MAX_REASON_LENGTH = 1000;

/** Queues a run whose files have all arrived, and gives the id of its build set. */
export async function submitRun(deps: RunDeps, asked: Run & Placement, owner: string): Promise<number> {
  const { worker, requires, ...run } = asked;
  const workers = workersFor(deps, run, { worker, requires });
  await deps.workingFolders.requireWhole(run.tree);
  return deps.queue.submit({
    builders: [RUN_BUILDER],
    definitions: new Map([[RUN_BUILDER, runBuilder(run, workers, requires)]]),
    reason: displayCommand(toSpec({ command: commandOf(run) }, '')).slice(0, MAX_REASON_LENGTH),
    owner,
    run,
  });
}

/** A worker that has a copy of the folder is worth waiting for, unless it is offline or paused. */
function workersFor(deps: RunDeps, { folder }: Run, placement: Placement): string[] {
  const fitting = fittingWorkers(deps, placement);
  const builddir = posix.join(policyOf({ kind: 'run', trust: 'trusted' }).folder, builddirOf(folder));
  const warm = deps.store.workFolders
    .all()
    .flatMap((each) => (each.builddir === builddir ? workerOf(each.worker) : []))
    .find((name) => fitting.includes(name) && deps.machines.isAvailable(name));
  return warm === undefined ? fitting : [warm];
}

function fittingWorkers(deps: RunDeps, { worker, requires }: Placement): string[] {
  const all = [...deps.farm().workers.keys()];
  if (worker !== undefined && !all.includes(worker)) throw missingEntry('worker', worker, all);
  if (all.length === 0) throw new MissingEntry('The farm has no worker.', 'Add one first.', 'invalid');
  const fitting = all.filter(
    (name) => name === (worker ?? name) && deps.machines.labels.fits(name, requires),
  );
  if (fitting.length > 0) return fitting;
  const subject = worker === undefined ? 'No worker has' : `The worker ${worker} does not have`;
  const labels = requires.map((label) => `"${label}"`).join(', ');
  throw new UserError(
    'invalid',
    `${subject} ${requires.length === 1 ? 'the label' : 'all the labels'} ${labels}. "headrace worker list" lists what each has.`,
  );
}
