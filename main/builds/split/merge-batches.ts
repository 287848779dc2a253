import { packBlock } from '../../../agent/protocol/output-block.ts';
import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import { machineOf } from '../../model/machine-name.ts';
import { MAIN_LOG } from '../../sdk/log-names.ts';
import type { Batch } from '../../store/builds/splits.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import { plural } from '../../text/plural.ts';
import type { StepContext } from '../step/run-step.ts';
import { isLost } from './outcome.ts';

type Context = Pick<StepContext, 'store' | 'clock' | 'build' | 'shutdown'>;

/**
 * Copies the output of each finished batch into the split step's log, and moves its findings there, so that readers
 * can treat a split step like any other. Calls must not overlap. After a restart, the copying resumes where it
 * stopped.
 */
export async function mergeBatches(context: Context, split: StepRecord): Promise<void> {
  const waiting = context.store.splits
    .batchesOf(split.build)
    .filter(({ record, isMerged }) => record.result !== null && !isMerged)
    .sort((a, b) => Number(a.firstRow === null) - Number(b.firstRow === null));
  for (const batch of waiting) await merge(context, split.id, batch);
}

async function merge(context: Context, split: number, batch: Batch): Promise<void> {
  const { store } = context;
  const { id } = batch.record;
  const firstRow = batch.firstRow ?? store.replayable(() => begin(context, split, batch));
  if (isLost(batch)) await dropFindings(context, id);
  else {
    let { copiedBlock } = batch;
    await repeat(context, () => {
      const next = store.logs.copyBlockAfter(copiedBlock, MAIN_LOG, id, split);
      if (next !== undefined) store.splits.updateBatch(id, { copiedBlock: (copiedBlock = next) });
      return next !== undefined;
    });
    await repeat(context, () => store.findings.moveSome(id, split, firstRow));
  }
  store.replayable(() => store.splits.updateBatch(id, { isMerged: 1 }));
}

function begin({ store, clock, build }: Context, split: number, batch: Batch): number {
  const title = `Batch ${batch.number} on ${machineOf(batch)}, ${plural(batch.files.length, 'file')}`;
  const text = isLost(batch) ? `${title}, is lost, and its files are handed out again.` : `${title}:`;
  const header = packBlock([{ stream: 'header', time: clock.now(), bytes: Buffer.from(`${text}\n`) }]);
  store.logs.append(split, MAIN_LOG, 0, header);
  const firstRow = store.logs.ofStep(split).find(({ name }) => name === MAIN_LOG)?.rows ?? 0;
  store.splits.updateBatch(batch.record.id, { firstRow });
  // A shell for the step opens on the build's own machine.
  const environment = machineOf(batch) === machineOf(build) && store.stepEnvironments.find(batch.record.id);
  if (environment) store.stepEnvironments.set(split, environment);
  return firstRow;
}

/** Deletes the tests and diagnostics of a step whose work is reported by another run of it. */
export function dropFindings(context: Context, step: number): Promise<void> {
  const { findings } = context.store;
  return repeat(context, () => {
    findings.deleteSome(step);
    return findings.hasAny(step);
  });
}

async function repeat({ store, shutdown }: Context, writeSome: () => boolean): Promise<void> {
  const slice = new TimeSlice();
  while (store.replayable(writeSome)) if (slice.isOver) await slice.next(shutdown);
}
