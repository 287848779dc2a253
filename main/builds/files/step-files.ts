import { setMaxListeners } from 'node:events';
import { nameInFarm } from '../../model/pipeline.ts';
import type { Step } from '../../sdk/step.ts';
import type { Transfer, Transferred } from '../../sdk/transfer.ts';
import type { Worker } from '../../sdk/worker.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import { inBuilddir } from '../commands/command-spec.ts';
import type { BuildSetup, WithStore } from '../context.ts';
import { confined, forbid } from '../step/confinement.ts';
import { refuseInPipeline } from '../step/grant.ts';
import type { Journal } from '../step/journal.ts';
import { skipUnlessMayActOutside } from '../step/skipping.ts';
import type { StepReport } from '../step/step-report.ts';
import { type ArtifactContext, artifactsOf, ownArtifacts } from './artifact-end.ts';
import { artifactSourcesOf } from './artifact-sources.ts';
import type { Destination, Origin } from './ends.ts';
import { masterEnd } from './master-end.ts';
import { runTransfer } from './transfer.ts';
import { workerEnd } from './worker-end.ts';

export type FileContext = BuildSetup &
  ArtifactContext &
  WithStore<'builds' | 'buildsets' | 'requests' | 'steps'> & { readonly worker: Worker };

/** An upload always has a limit, since a worker is not trusted. */
export const DEFAULT_UPLOAD_BYTES = 4 * 1024 ** 3;

/** How a step's code handles files on the worker, and moves them to and from the master. */
export function stepFiles(
  context: FileContext,
  runtime: { record: StepRecord; journal: Journal; report: StepReport; signal: AbortSignal },
): Pick<Step, 'worker' | 'artifacts'> {
  const { store, home, build, definition, worker, policy } = context;
  const { record, journal, signal } = runtime;
  const pathOf = (path: string): string => confined(policy, inBuilddir(definition.builddir, path));
  // Each piece of a file that is being sent adds a listener, so Node's warning about a leak would be false.
  setMaxListeners(0, signal);

  function masterDisk(): Origin & Destination {
    refuseInPipeline(definition, "read or write the master's files");
    if (policy.isConfined) forbid("read or write the master's files");
    return masterEnd(home, signal);
  }

  function upload(transfer: Transfer, destination: Destination): Promise<Transferred> {
    const limited = { ...transfer, maxSize: transfer.maxSize ?? DEFAULT_UPLOAD_BYTES };
    return runTransfer(runtime, limited, workerEnd(context, worker, signal, transfer.workdir), destination);
  }

  function download(transfer: Transfer, origin: Origin): Promise<Transferred> {
    return runTransfer(runtime, transfer, origin, workerEnd(context, worker, signal, transfer.workdir));
  }

  return {
    worker: {
      name: build.worker,
      remove: (path) => journal.remember(['remove', path], () => worker.remove(pathOf(path), signal)),
      copy: (from, to, options) =>
        journal.remember(['copy', from, to], () => worker.copy(pathOf(from), pathOf(to), signal, options)),
      unpack: (archive, to, list) =>
        journal.remember(['unpack', archive, to], () =>
          worker.unpack(pathOf(archive), pathOf(to), pathOf(list), signal),
        ),
      write: (path, open) =>
        journal.remember(['write', path], () => worker.write(pathOf(path), open, signal)),
      diskUsageKiB: (path) =>
        journal.remember(['measure', path], () => worker.diskUsageKiB(pathOf(path), signal)),
      upload(transfer) {
        skipUnlessMayActOutside(policy);
        return upload(transfer, masterDisk());
      },
      download: (transfer) => download({ ...transfer, dest: transfer.dest ?? '.' }, masterDisk()),
    },
    artifacts: {
      upload: (transfer) => upload(transfer, ownArtifacts(context, record.id, signal)),
      async download(transfer) {
        const { pipeline } = definition;
        const builder =
          pipeline && transfer.builder ? nameInFarm(pipeline.repository, transfer.builder) : transfer.builder;
        const builds = await journal.remember('suppliers', () =>
          artifactSourcesOf(store, build, { ...transfer, builder }),
        );
        return download(transfer, artifactsOf(store.artifacts, builds, signal));
      },
    },
  };
}
