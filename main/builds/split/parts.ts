import { machineOf } from '../../model/machine-name.ts';
import { isFailure } from '../../model/result.ts';
import { isSetupStep } from '../../model/setup-steps.ts';
import type { HeldLocks } from '../../queue/held-locks.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { Part } from '../../store/builds/splits.ts';
import type { WithStore } from '../context.ts';
import { Interruption } from '../interruption.ts';
import { runStep, skipStep, type StepContext } from '../step/run-step.ts';
import { halts, type Verdict } from '../verdict.ts';
import { dropFindings } from './merge-batches.ts';

export interface PartDeps extends WithStore<
  'builds' | 'splits' | 'steps' | 'effects' | 'logs' | 'transaction'
> {
  readonly clock: { now(): number };
  readonly heldLocks: Pick<HeldLocks, 'releasePart' | 'moveBuild'>;
  readonly isOnline: (machine: string) => boolean;
}

/**
 * Runs the steps before the split step on a machine that has joined. Throws an `Interruption` if the part must end.
 * After each step, `onBusy` gets the time until which a command may still be running on an unreachable worker.
 */
export async function preparePart(
  context: StepContext,
  stopped: AbortSignal,
  onBusy: (until: number) => void,
): Promise<void> {
  const { store, build, definition, shutdown } = context;
  const held = definition.steps.find(({ split }) => split)?.locks.map(({ lock }) => lock) ?? [];
  const records = store.steps.ofBuild(build.id, context.part);
  let halt: Interruption | undefined;
  for (const record of records) {
    const step = definition.steps[record.position];
    if (!step || step.split) break;
    if (record.result === null) {
      // The split step holds its locks on behalf of all parts, so asking for one of them here would be a deadlock.
      const locks = step.locks.filter(({ lock }) => !held.includes(lock));
      const isSkipped = record.startedAt === null && (halt !== undefined || stopped.aborted);
      onBusy(
        await (isSkipped ? skipStep(context, record) : runStep(context, record, { ...step, locks }, stopped)),
      );
      shutdown.throwIfAborted();
    }
    // The findings are dropped, since the same step on the build's own machine reports them already.
    await dropFindings(context, record.id);
    const { result, text } = store.steps.get(record.id);
    if (result && (halts({ ...step, result, text }) || (isSetupStep(step) && result === 'skipped')))
      halt ??= new Interruption(isFailure(result) ? 'failure' : result, `${step.name}: ${text || result}`);
  }
  stopped.throwIfAborted();
  if (halt) throw halt;
}

/** Throws if a step that does not halt has failed on this machine alone, where the batches might then fail too. */
export function requireLikeBuild({ store, build, part }: StepContext): void {
  const own = store.steps.ofBuild(build.id);
  for (const { position, result, text } of store.steps.ofBuild(build.id, part)) {
    const original = own[position];
    if (result === 'failure' && original?.result && original.result !== 'failure')
      throw new Interruption('failure', `${original.name}: ${text || result}`);
  }
}

/** Records the end of a part whose machine leaves the build, and frees what it holds there. */
export function finishPart(deps: PartDeps, part: Part, { result, text }: Verdict, busyUntil = 0): void {
  const { store, clock, heldLocks } = deps;
  const finishedAt = clock.now();
  store.transaction(() => {
    for (const step of store.effects.clearBackground(part.build, machineOf(part)))
      store.logs.completeAll(step);
    for (const step of store.steps.ofBuild(part.build, part.id).filter((each) => each.result === null)) {
      const isBatch = store.splits.countFiles(step.id) !== null;
      store.steps.update(step.id, {
        result: isBatch || step.startedAt !== null ? 'retry' : 'skipped',
        finishedAt,
      });
      store.effects.clear(step.id);
      store.logs.completeAll(step.id);
    }
    store.splits.updatePart(part.id, { result, text, finishedAt });
    heldLocks.releasePart(part.id, busyUntil);
  });
}

/** The part whose machine could carry a build on, if the build's own is lost during its split step. */
export function failoverPartOf({ store, isOnline }: PartDeps, build: Build): Part | undefined {
  if (build.stopReason !== null) return undefined;
  return store.splits
    .partsOf(build.id)
    .filter((part) => part.result === null && part.isReady && machineOf(part) !== machineOf(build))
    .sort((a, b) => Number(isOnline(machineOf(b))) - Number(isOnline(machineOf(a))))[0];
}

/** Makes a part's machine the build's own, on which its later steps run. The build must not be running meanwhile. */
export function moveBuild(deps: PartDeps, build: Build, target: Part, reason: string): void {
  const { store, heldLocks } = deps;
  store.transaction(() => {
    for (const part of store.splits.partsOf(build.id)) {
      if (part.result === null && machineOf(part) === machineOf(build))
        finishPart(deps, part, { result: 'retry', text: reason });
    }
    heldLocks.moveBuild(build.id, machineOf(target));
    store.splits.moveBuildTo(target.id);
  });
}
