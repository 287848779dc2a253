import { z } from 'zod';
import { sleep } from '../../concurrency/clock.ts';
import { UserError } from '../../errors/user-error.ts';
import type { StepDefinition } from '../../model/farm.ts';
import type { FailedRun } from '../../model/problem.ts';
import { isPass, results } from '../../model/result.ts';
import { isJobStep } from '../../model/workflow.ts';
import type { StepLocks } from '../../queue/step-locks.ts';
import { lookUp } from '../../sdk/catalog.ts';
import type { Step, StepType } from '../../sdk/step.ts';
import { valuesOf } from '../../store/builds/builds.ts';
import { PLANNED } from '../../store/builds/effects.ts';
import { inWords } from '../../text/durations.ts';
import { type CacheContext, runCached } from '../caches/cached-step.ts';
import type { WithStore } from '../context.ts';
import { setBuilddirProperty } from './builddir-property.ts';
import { type Ending, endingOf } from './ending.ts';
import { type LocateContext, locateFailures } from './places/locate-failures.ts';
import { reasonToSkip } from './skipping.ts';
import { createStep, type StepApiContext } from './step-api.ts';
import type { StepRuntime } from './step-runtime.ts';
import { hasRunToTheEnd, weighTests } from './weigh-tests.ts';

export type PerformContext = StepApiContext &
  CacheContext &
  LocateContext &
  WithStore<'effects'> & {
    readonly stepLocks: StepLocks;
    /** Whether earlier builds show that the step would fail without its failed tests too. */
    readonly hasOwnFailure: (build: number, run: FailedRun) => boolean;
  };

const stepOutcome = z.object({
  result: z.enum(results),
  text: z.string().default(''),
  incomplete: z.boolean().optional(),
});

/** Takes a step from its condition and locks through each of its attempts. */
export async function perform(
  context: PerformContext,
  runtime: StepRuntime,
  definition: StepDefinition,
): Promise<Ending> {
  const { store, clock } = context;
  const { record, journal, report, signal } = runtime;
  if (record.position === 0) await setBuilddirProperty(context, signal);
  const skipped = await skipOrAcquireLocks(context, runtime, definition);
  if (skipped) return skipped;
  // A worker starts a planned command the moment that the one before it ends.
  const wasPlanned = store.effects.find({ step: record.id, sequence: PLANNED }) !== undefined;
  const startedAt =
    record.startedAt ?? (wasPlanned ? store.steps.latestEnd(record.build, record.part) : null) ?? clock.now();
  const properties = { ...context.properties };
  const { repeats, delay } = definition.retry;

  for (let repeat = 1; ; repeat++) {
    signal.throwIfAborted();
    await report.clearFindings();
    report.begin(startedAt);
    runtime.commands.failures = [];
    const ending = await attempt(context, runtime, definition).catch(endingOf);
    if (ending.result !== 'failure' || repeat > repeats) {
      if (report.failedTests.all > 0 && !signal.aborted)
        await locateFailures(context, record.id, report.placesOfFailures(), signal);
      return ending;
    }

    const notice = `Trying again${delay ? ` in ${inWords(delay * 1000)}` : ''} (${repeat} of ${repeats})`;
    journal.atomically('retry', (sequence) =>
      journal.header(sequence, [ending.detail, notice].filter(Boolean).join('\n')),
    );
    report.setText(notice);
    await journal.remember('delay', () => sleep(delay * 1000, signal, clock));
    // The properties are reset, so that a count which the failed attempt added to is not added to twice.
    for (const name of Object.keys(context.properties)) Reflect.deleteProperty(context.properties, name);
    Object.assign(context.properties, properties);
  }
}

async function attempt(
  context: PerformContext,
  runtime: StepRuntime,
  definition: StepDefinition,
): Promise<Ending> {
  const type = lookUp(context.configuration.catalog.steps, definition.type);
  await context.secrets.prepare(
    runtime.record.id,
    [definition.options, context.definition.env],
    runtime.signal,
  );
  const step = createStep(context, runtime, type.options.parse(definition.options));
  const run = (): Promise<Ending> => runType(type, step);
  const { cache: options } = definition;
  const command = options && type.plan?.(step);
  const ending = await (command ? runCached(context, runtime, { step, options, command, run }) : run());
  return withTests(context, runtime, ending);
}

async function runType(type: StepType, step: Step): Promise<Ending> {
  const outcome = stepOutcome.safeParse(
    await (type.run ? type.run(step) : type.plan && step.run(type.plan(step))),
  );
  if (!outcome.success) {
    throw new UserError(
      'invalid',
      `The step gave no result. Its "run" must return, say, { result: 'success' }.`,
    );
  }
  return outcome.data;
}

function withTests(
  { build, hasOwnFailure }: PerformContext,
  { record, report, commands }: StepRuntime,
  ending: Ending,
): Ending {
  // Failed tests do not fail a workflow's step that has passed, or `continue-on-error` would have no effect.
  if (isJobStep(record) && isPass(ending.result)) return ending;
  const { failedTests, testCount } = report;
  const run = { step: record.name, testCount, hasRunToTheEnd: hasRunToTheEnd(ending, commands.failures) };
  const isOwn = ending.result === 'failure' && failedTests.all > 0 && hasOwnFailure(build.id, run);
  report.hasOwnFailure = isOwn;
  return { ...ending, ...weighTests(ending, { ...failedTests, hasOwnFailure: isOwn }, commands.failures) };
}

/** Gives the ending of a step that is skipped, and otherwise waits for its locks. */
export async function skipOrAcquireLocks(
  { store, build, properties, policy, configuration, stepLocks }: PerformContext,
  { record, signal }: Pick<StepRuntime, 'record' | 'signal'>,
  definition: StepDefinition,
): Promise<Ending | undefined> {
  if (record.startedAt !== null) return undefined;
  const text = reasonToSkip(definition, valuesOf(properties), policy, configuration.catalog);
  if (text !== undefined) return { result: 'skipped', text };
  const { locks } = definition;
  // The master may have died between granting the locks and starting the step.
  if (locks.length === 0 || stepLocks.areHeldBy(record.id)) return undefined;
  if (record.part === null) store.builds.update(build, { text: record.name, eta: null });
  await stepLocks.acquire({ build, step: record, locks, properties: valuesOf(properties) }, signal);
  return undefined;
}
