import { sliced, yieldIfDue } from '../../concurrency/sliced.ts';
import { noSuch } from '../../errors/nearest-name.ts';
import {
  type BuilderDefinition,
  type Farm,
  limitOf,
  type LockDefinition,
  type LockUse,
} from '../../model/farm.ts';
import { withNeeds } from '../../planner/plan.ts';
import type { Configuration } from '../../sdk/catalog.ts';
import type { Issue } from '../reading/reader.ts';
import type { Path } from '../yaml/yaml-source.ts';
import { pathOf } from './check-farm.ts';

/** A use of a lock whose name and count come from no property. Other uses are checked when builds run. */
interface FixedUse {
  readonly builder: BuilderDefinition;
  readonly lock: LockDefinition;
  readonly isExclusive: boolean;
  readonly count: number;
  readonly path: Path;
}

/** Finds the waits that could never end, as far as the file shows them. */
export async function* checkLocks({ farm }: Configuration): AsyncGenerator<Issue> {
  yield* checkDefinitions(farm);
  for (const builder of farm.builders.values()) {
    const held = buildUses(farm, builder);
    for (const use of held) yield* checkCount(use);
    for (const [index, step] of builder.steps.entries()) {
      await yieldIfDue();
      const wanted = fixedUses(farm, builder, step.locks, ['steps', index]);
      for (const use of wanted) yield* checkCount(use);
      const all = [...held, ...wanted];
      for (const [position, use] of all.entries()) {
        await yieldIfDue();
        if (!all.slice(0, position).some((earlier) => clashOn(builder.workers, earlier, use).length > 0))
          continue;
        const message = `this build already holds "${use.lock.name}", so it would wait for itself. Take it once`;
        yield { path: use.path, message };
      }
      yield* checkChildren(farm, builder, index, all);
    }
  }
  yield* checkInversions(farm);
}

function* checkDefinitions(farm: Farm): Generator<Issue> {
  for (const lock of farm.locks.values()) {
    for (const worker of Object.keys(lock.maxCountForWorker)) {
      const path = ['locks', lock.name, 'maxCountForWorker', worker];
      if (lock.scope === 'master')
        yield { path, message: 'only a worker lock has this. Add "scope: worker"' };
      else if (!farm.workers.has(worker))
        yield { path, message: noSuch('worker', worker, farm.workers.keys()) };
    }
  }
}

function* checkCount({ builder, lock, isExclusive, count, path }: FixedUse): Generator<Issue> {
  const tooSmall = builder.workers.find((worker) => count > limitOf(lock, worker));
  if (isExclusive && count !== 1) {
    yield { path: [...path, 'count'], message: 'exclusive access takes the whole lock. Remove the count' };
  } else if (tooSmall !== undefined) {
    const where = lock.scope === 'worker' ? ` on ${tooSmall}` : '';
    const message = `a count of ${count} can never fit "${lock.name}", whose limit${where} is ${limitOf(lock, tooSmall)}. Lower the count or raise the limit`;
    yield { path: [...path, 'count'], message };
  }
}

/** Finds triggered builds that need a lock, or the builder's folder, which their waiting parent holds. */
async function* checkChildren(
  farm: Farm,
  parent: BuilderDefinition,
  index: number,
  held: FixedUse[],
): AsyncGenerator<Issue> {
  const path = [...pathOf(parent), 'steps', index];
  const descendants = new Set(awaitedBy(farm, parent, index));
  for (const child of descendants) {
    await yieldIfDue();
    if (child === parent) {
      yield {
        path,
        message: `"${parent.name}" would wait for a build of itself, without end. Break the chain of triggers`,
      };
      return;
    }
    const uses = [...buildUses(farm, child), ...stepUses(farm, child)];
    const blocked = uses.find((use) => held.some((holding) => blocksEverywhere(farm, holding, use)));
    if (blocked) {
      const message = `this waits for "${child.name}", which needs the lock "${blocked.lock.name}" that this build holds. Take the lock in one of them only`;
      yield { path, message };
    }
    child.steps.flatMap((_, step) => awaitedBy(farm, child, step)).forEach((next) => descendants.add(next));
  }
}

/** Finds pairs of builds that each hold the lock that a step of the other wants. */
async function* checkInversions(farm: Farm): AsyncGenerator<Issue> {
  const earlier = new Map<string, Nesting[]>();
  const keyOf = (outer: FixedUse, inner: FixedUse): string => `${outer.lock.name}/${inner.lock.name}`;
  for await (const builder of sliced(farm.builders.values())) {
    const inSteps = stepUses(farm, builder);
    for (const held of buildUses(farm, builder)) {
      for await (const wanted of sliced(inSteps)) {
        const a = { held, wanted };
        const b = earlier.get(keyOf(wanted, held))?.find((other) => canDeadlock(farm, a, other));
        const alike = earlier.get(keyOf(held, wanted)) ?? [];
        earlier.set(keyOf(held, wanted), alike);
        alike.push(a);
        if (!b) continue;
        const message = `${describe(a)}, while ${describe(b)}, so they can deadlock. Take both locks on the builder`;
        yield { path: wanted.path, message };
      }
    }
  }
}

/** A lock that a build holds, and one that a step of it then wants. */
interface Nesting {
  readonly held: FixedUse;
  readonly wanted: FixedUse;
}

/** Whether two builds can each hold the lock that the other wants. */
function canDeadlock(farm: Farm, a: Nesting, b: Nesting): boolean {
  const [mine, theirs] = [a.held.builder, b.held.builder];
  const shared = mine.workers.filter((worker) => theirs.workers.includes(worker));
  const clash = (x: FixedUse, y: FixedUse): boolean =>
    clashOn(x.lock.scope === 'master' ? mine.workers : shared, x, y).length > 0;
  if (mine === theirs || !clash(a.held, b.wanted) || !clash(b.held, a.wanted)) return false;
  const shareLock = buildUses(farm, mine).some((x) => buildUses(farm, theirs).some((y) => clash(x, y)));
  return !shareLock && !shareOneSlot(farm, mine, theirs);
}

function describe({ held, wanted }: Nesting): string {
  return `"${held.builder.name}" holds "${held.lock.name}" and then wants "${wanted.lock.name}"`;
}

/** Whether two builders run only on one worker that takes one build at a time. */
function shareOneSlot(farm: Farm, a: BuilderDefinition, b: BuilderDefinition): boolean {
  const [worker = '', ...others] = new Set([...a.workers, ...b.workers]);
  return others.length === 0 && farm.workers.get(worker)?.maxBuilds === 1 && isOneMachine(farm, worker);
}

function isOneMachine(farm: Farm, worker: string): boolean {
  return (farm.workers.get(worker)?.scaling?.maxInstances ?? 1) === 1;
}

function awaitedBy(farm: Farm, builder: BuilderDefinition, index: number): BuilderDefinition[] {
  const step = builder.steps[index];
  if (step?.doStepIf !== true) return [];
  const asked = step.awaits.flatMap((scheduler) => farm.schedulers.get(scheduler)?.builders ?? []);
  return withNeeds(asked, farm.builders).flatMap((name) => farm.builders.get(name) ?? []);
}

/** Whether a held lock can block another use of it on every worker that the other builder may run on. */
function blocksEverywhere(farm: Farm, holding: FixedUse, use: FixedUse): boolean {
  const { workers } = use.builder;
  if (use.lock.scope === 'master') return clashOn(workers, holding, use).length > 0;
  const sharesOnlyWorker =
    workers.length === 1 &&
    holding.builder.workers.some((worker) => worker === workers[0] && isOneMachine(farm, worker));
  return sharesOnlyWorker && clashOn(workers, holding, use).length > 0;
}

/** The workers on which two uses do not fit together. */
function clashOn(workers: readonly string[], a: FixedUse, b: FixedUse): string[] {
  if (a.lock !== b.lock) return [];
  return workers.filter(
    (worker) => a.isExclusive || b.isExclusive || a.count + b.count > limitOf(a.lock, worker),
  );
}

function buildUses(farm: Farm, builder: BuilderDefinition): FixedUse[] {
  return fixedUses(farm, builder, builder.locks, []);
}

/** The lock uses of a builder's unconditional steps. A step's condition may be there to avoid a deadlock. */
function stepUses(farm: Farm, builder: BuilderDefinition): FixedUse[] {
  return builder.steps.flatMap((step, index) =>
    step.doStepIf === true ? fixedUses(farm, builder, step.locks, ['steps', index]) : [],
  );
}

function fixedUses(
  farm: Farm,
  builder: BuilderDefinition,
  uses: readonly LockUse[],
  within: Path,
): FixedUse[] {
  return uses.flatMap(({ lock: name, mode, count }, index) => {
    const lock = farm.locks.get(name);
    if (!lock || typeof count !== 'number' || count === 0) return [];
    const path = [...pathOf(builder), ...within, 'locks', index];
    return [{ builder, lock, isExclusive: mode === 'exclusive', count, path }];
  });
}
