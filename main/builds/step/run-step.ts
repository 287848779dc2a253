import type { Clock } from '../../concurrency/clock.ts';
import type { TurnLimiter } from '../../concurrency/turn-limiter.ts';
import { buildLabel } from '../../model/build-label.ts';
import type { StepDefinition } from '../../model/farm.ts';
import { isSetupStep } from '../../model/setup-steps.ts';
import { isJobStep } from '../../model/workflow.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import type { ActionMirrors } from '../../vcs/git/action-mirrors.ts';
import type { BackgroundCommands } from '../commands/background-commands.ts';
import { type CommandContext, Commands } from '../commands/commands.ts';
import { endLeftovers } from '../commands/leftovers.ts';
import { isPlain } from '../commands/run-ahead.ts';
import type { BuildWorkers, WithStore } from '../context.ts';
import { Interruption, unlessAborted } from '../interruption.ts';
import { endingOf } from './ending.ts';
import { Journal } from './journal.ts';
import { perform, type PerformContext } from './perform.ts';
import { type ReportContext, StepReport } from './step-report.ts';

export type StepContext = PerformContext &
  CommandContext &
  ReportContext &
  WithStore<'splits' | 'settled' | 'actionPins' | 'definitions'> & {
    /** Paces the ends of the steps of all builds. */
    readonly stepEnds: TurnLimiter;
    readonly background: BackgroundCommands;
    readonly actionMirrors: ActionMirrors;
  };

/** Runs or resumes a step, and records its end. Returns the time until which its commands may still be running. */
export async function runStep(
  context: StepContext,
  record: StepRecord,
  definition: StepDefinition,
  stopped: AbortSignal,
): Promise<number> {
  const { store, clock, build, secrets, shutdown } = context;
  const over = new AbortController();
  const stop = AbortSignal.any([stopped, over.signal]);
  const signal = AbortSignal.any([stop, shutdown]);
  const journal = new Journal(store, clock, record.id, signal, secrets);
  const report = new StepReport(context, record, signal);
  const commands = new Commands(context, { journal, record, definition, stop });

  // A plugin that ignores the signal must not keep a stopped build alive.
  const ending = await unlessAborted(
    perform(context, { record, journal, commands, report, signal }, definition),
    signal,
  ).catch(endingOf);
  shutdown.throwIfAborted();
  over.abort(new Interruption('cancelled', 'the step is over'));
  await commands.settled();
  shutdown.throwIfAborted();
  const { busyUntil } = await endLeftovers(context, record.id);
  await context.children.abandon(record.id, `its parent ${buildLabel(build)} was stopped`, shutdown);
  await context.stepEnds.wait();
  shutdown.throwIfAborted();

  store.replayable(() => {
    if (ending.detail) journal.header(0, ending.detail);
    if (busyUntil) journal.header(0, `${build.worker} is away. The command will be ended when it returns.`);
    const [table, id] = context.part === null ? [store.builds, build.id] : [store.splits, context.part];
    table.setProperties(id, context.properties);
    if (isSetupStep(definition) || isJobStep(definition)) table.setEnvironment(id, context.environment);
    store.logs.completeAll(record.id);
    store.effects.clear(record.id);
    // A plain step is over when its command is, however late the master learns of it.
    report.finish(ending, isPlain(context, definition) ? commands.endedAt : undefined);
    context.stepLocks.release(record.id, busyUntil);
  });
  return busyUntil;
}

/** Records that a step does not run, and withdraws it if the worker has it planned. */
export async function skipStep(
  context: BuildWorkers & WithStore<'steps' | 'effects' | 'transaction'> & { readonly clock: Clock },
  record: StepRecord,
): Promise<number> {
  const { store } = context;
  const { busyUntil, hadRunAhead } = await endLeftovers(context, record.id);
  const text = hadRunAhead ? 'the worker had already begun it; its output is dropped' : '';
  store.transaction(() => {
    store.effects.clear(record.id);
    store.steps.update(record.id, {
      result: 'skipped',
      text,
      finishedAt: store.steps.latestEnd(record.build, record.part) ?? context.clock.now(),
    });
  });
  return busyUntil;
}
