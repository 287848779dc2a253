import { sliced } from '../concurrency/sliced.ts';
import type { Farm } from '../model/farm.ts';
import type { GrantSubject } from '../model/grant.ts';
import { planBuilds } from '../planner/plan.ts';
import { checkSecrets, planPush, type PushPlan } from './plan-push.ts';
import type { Pipeline } from './read-pipeline.ts';
import type { Push } from './when.ts';

/** The subject of a try's grant, which is the same whoever tries. */
export function trySubject(repository: string): GrantSubject {
  return { repository, branch: null, kind: 'try', trust: 'trusted' };
}

/** What a push would build, less the builders that need a secret, which is no fault of the work that is tried. */
export async function planTry(
  pipeline: Pipeline,
  push: Push,
  farm: Farm,
  repository: string,
): Promise<PushPlan> {
  const pushed = await planPush(pipeline, push);
  const leftOut = new Map(pushed.leftOut);
  const refused = new Set<string>();
  for await (const { builder, needs } of sliced(pushed.plan)) {
    const need = needs.find((name) => refused.has(name));
    const [error] = need ? [] : checkSecrets(pipeline, [builder], farm, trySubject(repository));
    if (!need && !error) continue;
    refused.add(builder);
    leftOut.set(
      builder,
      error ? `it uses a secret at ${error.file}:${error.line}, and a try gets none` : `it needs ${need}`,
    );
  }
  const asked = pushed.plan.flatMap(({ builder, isAsked }) =>
    isAsked && !refused.has(builder) ? builder : [],
  );
  const plan = planBuilds(asked, new Map(), pipeline.builders);
  const planned = new Set(plan.map(({ builder }) => builder));
  for (const { builder } of pushed.plan)
    if (!planned.has(builder) && !refused.has(builder)) leftOut.set(builder, 'what needs it does not run');
  return { plan, leftOut, errors: pushed.errors };
}
