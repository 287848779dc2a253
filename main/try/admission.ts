import { isDeepStrictEqual } from 'node:util';
import type { z } from 'zod';
import { SlowPattern } from '../../agent/protocol/pattern-limit.ts';
import { UserError } from '../errors/user-error.ts';
import { buildersNamed, type Farm, type SchedulerDefinition } from '../model/farm.ts';
import { standsFor } from '../model/pipeline.ts';
import type { Trust } from '../model/policy.ts';
import { matcher } from '../patterns/globs.ts';
import { tryOptions } from '../schedulers/try.ts';

export type TryScheduler = SchedulerDefinition & { readonly options: z.infer<typeof tryOptions> };

/** Who asks for a try. */
export interface TryUser {
  readonly name: string;
  /** An administrator needs no scheduler, and may name a folder on the master's machine. */
  readonly isAdmin: boolean;
  /** For a try from a job folder: the scheduler of that folder, which alone may allow it. */
  readonly through?: string;
}

export function trySchedulersOf({ schedulers }: Farm): TryScheduler[] {
  return [...schedulers.values()]
    .filter(({ type }) => type === 'try')
    .map((scheduler) => ({ ...scheduler, options: tryOptions.parse(scheduler.options) }));
}

/** The try schedulers that let this user try. Throws if there is none. */
export function schedulersFor(farm: Farm, { name, through }: TryUser): TryScheduler[] {
  const open = trySchedulersOf(farm).filter(
    (scheduler) =>
      scheduler.name === (through ?? scheduler.name) && matchesAny(scheduler.options.users, [name]),
  );
  if (open.length > 0) return open;
  throw new UserError(
    'forbidden',
    `No scheduler of the type "try" lets ${name} try. Ask an administrator to add one.`,
  );
}

/** The schedulers that allow a base which is on the branches and tags `holders`. Throws if there is none. */
export function allowingBase(
  schedulers: readonly TryScheduler[],
  holders: readonly string[],
): TryScheduler[] {
  const open = schedulers.filter(({ options }) => matchesAny(options.branches, holders));
  if (open.length > 0) return open;
  const branches = new Set(schedulers.flatMap(({ options }) => options.branches ?? 'a branch'));
  throw new UserError('forbidden', `You may only try work that is on top of ${[...branches].join(' or ')}.`);
}

function matchesAny(globs: readonly string[] | undefined, names: readonly string[]): boolean {
  try {
    return matcher(globs ?? [])(names);
  } catch (error) {
    throw error instanceof SlowPattern ? new UserError('forbidden', error.message) : error;
  }
}

/**
 * The schedulers, with each matrix's name expanded to its builders. A pipeline's matrices are known only once the
 * tried work has been read.
 */
export function schedulersIn(farm: Farm, schedulers: readonly TryScheduler[]): TryScheduler[] {
  const expand = (name: string): string[] => {
    const found = buildersNamed(farm.builders, name);
    return found.length > 0 ? found : [name];
  };
  return schedulers.map((scheduler) => ({ ...scheduler, builders: scheduler.builders.flatMap(expand) }));
}

export function allows({ builders }: TryScheduler, builder: string): boolean {
  return builders.some((name) => standsFor(name, builder));
}

/** The trust that a try gets from its scheduler. An administrator's try has no scheduler, and is trusted. */
export function trustOf(scheduler: TryScheduler | undefined): Trust {
  return !scheduler || scheduler.options.allowSecrets ? 'trusted' : 'untrusted';
}

/** A scheduler, with the builders of the others that would give a try the same trust, priority and properties. */
export function withEquals(scheduler: TryScheduler, all: readonly TryScheduler[]): TryScheduler {
  const settingsOf = (each: TryScheduler): unknown => [trustOf(each), each.priority, each.properties];
  const equals = all.filter((other) => isDeepStrictEqual(settingsOf(other), settingsOf(scheduler)));
  return { ...scheduler, builders: equals.flatMap(({ builders }) => builders) };
}

/** Those of the builders that one of the schedulers allows. Throws if there is none. An administrator gets all. */
export function offered(
  schedulers: readonly TryScheduler[] | undefined,
  builders: readonly string[],
): string[] {
  if (!schedulers) return [...builders];
  const allowed = builders.filter((builder) => schedulers.some((scheduler) => allows(scheduler, builder)));
  return allowed.length > 0 ? allowed : refuse(schedulers);
}

/** Chooses the first scheduler that has all the wanted builders, by itself or else together with its equals. */
export function admit(schedulers: readonly TryScheduler[], wanted: readonly string[]): TryScheduler {
  const widened = schedulers
    .filter((scheduler) => wanted.some((builder) => allows(scheduler, builder)))
    .map((scheduler) => withEquals(scheduler, schedulers));
  const hasAll = (scheduler: TryScheduler): boolean => wanted.every((builder) => allows(scheduler, builder));
  return [...schedulers, ...widened].find(hasAll) ?? refuse(schedulers);
}

function refuse(schedulers: readonly TryScheduler[]): never {
  const choices = schedulers.map((scheduler) =>
    [...new Set(withEquals(scheduler, schedulers).builders)].join(', '),
  );
  throw new UserError(
    'forbidden',
    `You may only try this on ${[...new Set(choices)].join('; or else on ')}.`,
  );
}
