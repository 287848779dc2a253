import picomatch from 'picomatch';
import type { RunAheadRule } from '../../../agent/protocol/commands.ts';
import type { Properties, StepDefinition } from '../../model/farm.ts';
import { hasPlaceholders } from '../../model/template.ts';
import { lookUp } from '../../sdk/catalog.ts';
import { MAIN_LOG } from '../../sdk/log-names.ts';
import type { Command, StepType } from '../../sdk/step.ts';
import type { Successor } from '../../sdk/worker.ts';
import { valuesOf } from '../../store/builds/builds.ts';
import { type CommandEffect, PLANNED } from '../../store/builds/effects.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import type { BuildSetup, BuildVariables, WithStore } from '../context.ts';
import { fingerprintOf } from '../step/journal.ts';
import { isSkippedByHalt, reasonToSkip } from '../step/skipping.ts';
import { createScope, withBuilderEnv } from '../step/step-scope.ts';
import { halts } from '../verdict.ts';
import {
  commandId,
  deadlineOf,
  identityOf,
  type PreparedCommand,
  prepareCommand,
  specToSend,
} from './prepared-command.ts';

export type RunAheadContext = BuildSetup & BuildVariables & WithStore<'steps' | 'effects' | 'changes'>;

/** A step that is one command on the build's worker. */
interface PlainStep {
  readonly record: StepRecord;
  readonly definition: StepDefinition;
  readonly command: Command;
}

export interface StepsAhead {
  readonly steps: readonly {
    record: StepRecord;
    prepared: PreparedCommand;
    rule: Omit<RunAheadRule, 'after'>;
  }[];
}

/** The number is limited, because each step that is sent ahead takes up a spool on the worker until its turn. */
const MAX_STEPS_AHEAD = 200;

/**
 * True if a step can be sent to a worker ahead of its turn: its type's `plan` gives its command, and a type that
 * also has `run` declares its other effects in `runAhead`.
 */
export function isPlain({ configuration }: BuildSetup, step: StepDefinition): boolean {
  const type = (step.cache ?? step.split) ? undefined : configuration.catalog.steps[step.type];
  return type !== undefined && 'plan' in type && (!('run' in type) || type.runAhead !== undefined);
}

/**
 * The commands that a worker can go on to by itself after a plain step's. The list ends before a step
 * that takes a lock, has side effects, names a new secret or needs a property still to be set, and after
 * one whose exit status does not decide whether the build halts.
 */
export function stepsAfter(context: RunAheadContext, first: PlainStep): StepsAhead {
  const { store, build, definition } = context;
  const records = store.steps.ofBuild(build.id, context.part);
  const isHalted = records.some(({ position, result }) => {
    const step = definition.steps[position];
    return step && result && halts({ ...step, result, text: '' });
  });
  const pending = new Set<string>();
  const properties = withPendingCheck(valuesOf(context.properties), pending);
  const steps: StepsAhead['steps'][number][] = [];

  let previous = first;
  for (const record of records.slice(first.record.position + 1).slice(0, MAX_STEPS_AHEAD)) {
    const step = definition.steps[record.position];
    if (!step || !decidesByExit(context, previous.definition)) break;
    if (isSkippedByHalt(step, isHalted)) continue;
    for (const name of typeOf(context, previous.definition).runAhead?.sets ?? []) pending.add(name);
    let command: ReturnType<typeof commandOf>;
    try {
      command = commandOf(context, record, step, properties);
    } catch {
      // Whatever is wrong with a step is reported when its turn comes.
      break;
    }
    if (command === 'skipped') continue;
    if (!command) break;
    const rule = { alwaysRun: step.alwaysRun, halt: haltOf(previous) };
    steps.push({ record, prepared: prepareCommand(context, command, MAIN_LOG), rule });
    previous = { record, definition: step, command };
  }
  return { steps };
}

/** Stores the commands that run ahead as effects of their steps, before the worker hears of them. */
export function storeStepsAhead(
  context: RunAheadContext,
  { steps }: StepsAhead,
  first: CommandEffect,
): Successor[] {
  const { store, secrets } = context;
  const successors: Successor[] = [];
  let previous = first;
  for (const { record, prepared, rule } of steps) {
    const key = { step: record.id, sequence: PLANNED };
    const fingerprint = fingerprintOf(secrets, identityOf(prepared));
    const earlier = store.effects.find(key) as CommandEffect | undefined;
    if (earlier && earlier.fingerprint !== fingerprint) break;
    const settings = { worker: prepared.worker, epoch: first.epoch, maxLogBytes: prepared.maxLogBytes };
    const deadline = deadlineOf(prepared, previous.deadline);
    const effect = earlier ?? {
      ...key,
      ...settings,
      fingerprint,
      deadline,
      wasPlanned: 1,
      offset: 0,
      outcome: null,
    };
    if (!earlier) store.effects.add(effect);
    const spec = specToSend(secrets, prepared.spec, effect);
    successors.push({
      id: commandId(effect),
      epoch: effect.epoch,
      spec,
      succession: { ...rule, after: commandId(previous) },
    });
    previous = effect;
  }
  return successors;
}

/** The command of a step that can run ahead. It is undefined for a step that must wait for the master. */
function commandOf(
  context: RunAheadContext,
  record: StepRecord,
  step: StepDefinition,
  properties: Properties,
): Command | 'skipped' | undefined {
  const { doStepIf } = step;
  const isFunction = typeof doStepIf === 'string' && !hasPlaceholders(doStepIf);
  if (isFunction) return undefined;
  if (reasonToSkip(step, properties, context.policy, context.configuration.catalog)) return 'skipped';
  if (step.locks.length > 0 || step.sideEffects || !isPlain(context, step)) return undefined;
  // The step may never run, so planning it must not send the worker a secret that it does not have yet.
  if (!context.secrets.hasRead(step.options)) return undefined;

  const type = typeOf(context, step);
  const scope = createScope(context, record.name, type.options.parse(step.options), () => properties);
  const command = type.plan?.(scope);
  if (!command || command.onMaster) return undefined;
  // This is called only for its checks. It throws if, say, an untrusted build's command would leave the build's
  // folder.
  prepareCommand(context, command, MAIN_LOG);
  return withBuilderEnv(context, scope, command);
}

function decidesByExit(context: BuildSetup, step: StepDefinition): boolean {
  return step.retry.repeats === 0 && !(step.haltOnFailure && typeOf(context, step).runAhead?.failsByOutput);
}

function haltOf({ definition, command }: PlainStep): RunAheadRule['halt'] {
  const byCode = Object.entries(command.decodeRC ?? {}).map(
    ([code, result]) => [code, halts({ ...definition, result, text: '' })] as const,
  );
  return { onFailure: definition.haltOnFailure, byCode: Object.fromEntries(byCode) };
}

function typeOf({ configuration }: BuildSetup, step: StepDefinition): StepType {
  return lookUp(configuration.catalog.steps, step.type);
}

/** Wraps the properties so that reading one throws if an earlier step has yet to set it. */
function withPendingCheck(properties: Properties, pending: ReadonlySet<string>): Properties {
  const check = (name: string | symbol): void => {
    if (typeof name === 'string' && picomatch.isMatch(name, [...pending]))
      throw new Error(`${name} is still to be set.`);
  };
  return new Proxy(properties, {
    get: (target, name) => (check(name), Reflect.get(target, name) as unknown),
    has: (target, name) => (check(name), Reflect.has(target, name)),
    getOwnPropertyDescriptor: (target, name) => (check(name), Reflect.getOwnPropertyDescriptor(target, name)),
  });
}
