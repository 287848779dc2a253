import type { Farm, StepDefinition } from '../model/farm.ts';
import type { ChangeSourceType } from './change-source.ts';
import type { FactoryType } from './factory.ts';
import type { ReporterType } from './reporter.ts';
import type { RepositoryType } from './repository.ts';
import type { SchedulerType } from './scheduler.ts';
import type { StepType } from './step.ts';
import type { WorkerType } from './transport.ts';

/** Everything that `farm.yaml` can name as a `type` or a function: the built-ins, and what plugins add. */
export interface Catalog {
  readonly repositories: Readonly<Record<string, RepositoryType>>;
  readonly changeSources: Readonly<Record<string, ChangeSourceType>>;
  readonly workers: Readonly<Record<string, WorkerType>>;
  readonly schedulers: Readonly<Record<string, SchedulerType>>;
  readonly reporters: Readonly<Record<string, ReporterType>>;
  readonly steps: Readonly<Record<string, StepType>>;
  readonly factories: Readonly<Record<string, FactoryType>>;
  readonly functions: Readonly<Record<string, (...args: never[]) => unknown>>;
}

/** A farm, and the code that its types stand for. */
export interface Configuration {
  readonly farm: Farm;
  readonly catalog: Catalog;
}

/**
 * Looks up a type or a function. The configuration was checked, so one is missing only if its plugin was removed
 * while a build ran.
 */
export function lookUp<Entry>(entries: Readonly<Record<string, Entry>>, name: string): Entry {
  const entry = Object.hasOwn(entries, name) ? entries[name] : undefined;
  if (!entry) throw new Error(`"${name}" is no longer defined. Was its plugin removed?`);
  return entry;
}

/** Whether a step is known to change something beyond its own build. */
export function actsOutside({ steps }: Catalog, { type, options, sideEffects }: StepDefinition): boolean {
  const stepType = lookUp(steps, type);
  return sideEffects || (stepType.actsOutside?.(stepType.options.parse(options)) ?? false);
}

export function callFunction(catalog: Pick<Catalog, 'functions'>, name: string, ...args: unknown[]): unknown {
  return Reflect.apply(lookUp(catalog.functions, name), undefined, args);
}
