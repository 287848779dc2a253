import type { Farm } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import { leadingToSideEffects } from '../planner/side-effects.ts';
import type { Build } from '../store/builds/builds.ts';
import type { StepRecord } from '../store/builds/steps.ts';
import type { Store } from '../store/store.ts';
import type { Verdict } from './verdict.ts';

type Tables = Pick<Store, 'builds' | 'buildsets' | 'requests' | 'steps'>;

/** Turns a `retry` into an `exception` where running the build again could repeat a side effect. */
export function withoutRepeats(store: Tables, farm: Farm, build: Build, verdict: Verdict): Verdict {
  if (verdict.result !== 'retry') return verdict;
  // The children of a build that runs no side effects, such as a try, skip those steps too.
  const isHarmless = !policyOf(build).runsSideEffects;
  const { builders } = leadingToSideEffects(farm);
  const step = stepWithSideEffects(store, build, (builder) => !isHarmless && builders.has(builder));
  if (!step) return verdict;
  return { result: 'exception', text: `${verdict.text}; not retried, because ${step.name} has side effects` };
}

/**
 * The first step that has begun a side effect, by itself or through the builds that it triggered. With
 * `isPending`, a trigger step also counts if it has an unfinished request for a builder that `isPending` accepts.
 */
export function stepWithSideEffects(
  store: Tables,
  build: Build,
  isPending: (builder: string) => boolean = () => false,
): StepRecord | undefined {
  const { steps } = store.builds.definition(build.id);
  const hasReached = (buildset: number): boolean =>
    store.builds.ofBuildset(buildset).some((child) => stepWithSideEffects(store, child, isPending)) ||
    store.requests.ofBuildset(buildset).some(({ builder, result }) => result === null && isPending(builder));
  return store.steps
    .ofBuild(build.id)
    .filter(({ startedAt, result }) => startedAt !== null && result !== 'skipped')
    .find(
      ({ id, position }) => steps[position]?.sideEffects || store.buildsets.triggeredBy(id).some(hasReached),
    );
}
