import { SlowPattern } from '../../agent/protocol/pattern-limit.ts';
import { sliced } from '../concurrency/sliced.ts';
import type { Farm } from '../model/farm.ts';
import { type GrantSubject, whySecretIsDenied } from '../model/grant.ts';
import { policyOf } from '../model/policy.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import { type Plan, planBuilds, withNeeds } from '../planner/plan.ts';
import { fileError } from './format.ts';
import type { Pipeline } from './read-pipeline.ts';
import { type Push, reasonNotToRun } from './when.ts';

export interface PushPlan {
  /** Each builder comes after the builders that it needs. `isAsked` marks a builder that its own `when` started. */
  readonly plan: Plan;
  /** The other builders, each with the reason why it does not run. */
  readonly leftOut: ReadonlyMap<string, string>;
  /** If there are errors, no builder runs. */
  readonly errors: readonly ConfigError[];
}

/** What a push builds. It does no I/O, and is asynchronous only since the globs of many builders take time. */
export async function planPush({ builders, errors }: Pipeline, push: Push): Promise<PushPlan> {
  const asked: string[] = [];
  const leftOut = new Map<string, string>();
  for await (const { name, pipeline } of sliced(builders.values())) {
    try {
      const reason = pipeline && reasonNotToRun(pipeline.when, push);
      if (reason === undefined) asked.push(name);
      else leftOut.set(name, reason);
    } catch (error) {
      if (!(error instanceof SlowPattern)) throw error;
      // A pattern that is too slow stops the whole push, since building anyway could deploy a branch that it should
      // exclude.
      return { plan: [], leftOut: new Map(), errors: [fileError(pipeline?.file ?? '', error.message)] };
    }
  }
  const plan = planBuilds(asked, new Map(), builders);
  for (const { builder } of plan) leftOut.delete(builder);
  return { plan, leftOut, errors };
}

const MAX_ERRORS = 100;

/**
 * The steps of these builders, and of those that they need, that are sure to ask for a secret which the build set may
 * not have. A step with a `doStepIf` is refused its secret only if it runs.
 */
export function checkSecrets(
  { builders, secrets }: Pipeline,
  asked: readonly string[],
  farm: Farm,
  subject: GrantSubject,
): ConfigError[] {
  const { runsSideEffects } = policyOf(subject);
  const entries = new Set(withNeeds(asked, builders).map((name) => builders.get(name)?.group ?? name));
  const errors: ConfigError[] = [];
  for (const { secret, builder, step, place } of secrets) {
    const runs = !step || (step.doStepIf === true && (runsSideEffects || !step.sideEffects));
    const denial = runs && entries.has(builder) && whySecretIsDenied(farm, subject, secret);
    if (denial && errors.push({ ...place, message: `${denial}.` }) === MAX_ERRORS) break;
  }
  return errors;
}
