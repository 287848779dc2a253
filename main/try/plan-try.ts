import { sliced } from '../concurrency/sliced.ts';
import type { LeftOut } from '../model/buildset.ts';
import type { Farm } from '../model/farm.ts';
import type { PushPlan } from '../pipelines/plan-push.ts';
import { planBuilds } from '../planner/plan.ts';
import type { Fits } from '../queue/unservable.ts';
import { allows, offered, trustOf, type TryScheduler, withEquals } from './admission.ts';
import { whyNotInTry } from './obstacles.ts';
import { buildersOf, planPushed, type Tried } from './plan-work.ts';

export interface TryContext {
  /** The farm, including the builders of the work's pipeline. */
  readonly farm: Farm;
  readonly work: Tried;
  /** The schedulers that let the user try this work. Undefined for an administrator, who needs none. */
  readonly schedulers: readonly TryScheduler[] | undefined;
  readonly fits: Fits;
}

export interface TryPlan extends PushPlan {
  /** The builders in `leftOut` that are wanted, but cannot run in this try. */
  readonly unable: readonly LeftOut[];
  readonly scheduler: TryScheduler | undefined;
}

/** What a push would build, less what cannot run in a try. */
export async function planLikePush(context: TryContext): Promise<TryPlan> {
  return withoutUnable(context, await planPushed(context.farm, context.work));
}

/** All that the user may try this repository on, less what cannot run in a try. */
export function planAll(context: TryContext): Promise<TryPlan> {
  const { farm, work, schedulers } = context;
  const plan = planBuilds(offered(schedulers, buildersOf(farm, work.repository)), farm.builders);
  return withoutUnable(context, { plan, leftOut: new Map(), errors: [] });
}

/**
 * Removes the builders that cannot run from a plan. A try has one scheduler, which is the first under which
 * anything can run.
 */
async function withoutUnable(context: TryContext, wanted: PushPlan): Promise<TryPlan> {
  const { schedulers } = context;
  const plans: TryPlan[] = [];
  for (const scheduler of schedulers ?? []) {
    if (wanted.plan.some(({ builder, isAsked }) => isAsked && allows(scheduler, builder)))
      plans.push(await planUnder(context, wanted, withEquals(scheduler, schedulers ?? [])));
  }
  return plans.find(({ plan }) => plan.length > 0) ?? plans[0] ?? planUnder(context, wanted, schedulers?.[0]);
}

async function planUnder(
  { farm, work, schedulers = [], fits }: TryContext,
  wanted: PushPlan,
  scheduler: TryScheduler | undefined,
): Promise<TryPlan> {
  const context = { ...work, farm, fits, trust: trustOf(scheduler) };
  const reasons = new Map<string, string>();
  for await (const { builder, needs } of sliced(wanted.plan)) {
    const need = needs.find((name) => reasons.has(name));
    const definition = farm.builders.get(builder);
    const reason = need ? `it needs ${need}` : definition && whyNotInTry(definition, context);
    if (reason !== undefined) reasons.set(builder, reason);
  }

  // The right to try a builder covers those that it needs, so the others are refused only if none needs them.
  const isAllowed = (builder: string): boolean => !scheduler || allows(scheduler, builder);
  const asked = wanted.plan.flatMap(({ builder, isAsked }) =>
    isAsked && !reasons.has(builder) && isAllowed(builder) ? builder : [],
  );
  const plan = planBuilds(asked, farm.builders, work.pipeline.builders);
  const planned = new Set(plan.map(({ builder }) => builder));
  const unneeded = new Map<string, string>();
  for (const { builder, isAsked } of wanted.plan.filter(({ builder }) => !planned.has(builder))) {
    if (isAsked && !isAllowed(builder)) reasons.set(builder, whyNotAllowed(schedulers, builder));
    else if (!reasons.has(builder)) unneeded.set(builder, 'what needs it does not run');
  }
  return {
    plan,
    leftOut: new Map([...reasons, ...unneeded, ...wanted.leftOut]),
    errors: wanted.errors,
    unable: Array.from(reasons, ([builder, reason]) => ({ builder, reason })),
    scheduler,
  };
}

function whyNotAllowed(schedulers: readonly TryScheduler[], builder: string): string {
  const other = schedulers.find((scheduler) => allows(scheduler, builder));
  return other
    ? `it needs a try of its own, since its scheduler "${other.name}" has other settings`
    : 'no try scheduler lets you try it';
}
