import type { BuilderDefinition } from '../model/farm.ts';
import type { PushPlanView } from '../model/views/push-plan.ts';
import type { PushPlan } from './plan-push.ts';

/** The rows that show a plan: the builders that run, in order, and then the others with their reasons. */
export function describePush(
  { plan, leftOut }: Pick<PushPlan, 'plan' | 'leftOut'>,
  builders: ReadonlyMap<string, BuilderDefinition>,
): PushPlanView['builders'] {
  const neededBy = new Map(
    plan.flatMap(({ builder, needs }) => needs.map((need) => [need, builder] as const)),
  );
  return [
    ...plan.map(({ builder, needs, isAsked }) => ({
      name: builder,
      needs: [...needs],
      runs: true,
      reason: isAsked ? '' : `${neededBy.get(builder) ?? 'another builder'} needs it`,
    })),
    ...Array.from(leftOut, ([name, reason]) => ({
      name,
      needs: [...(builders.get(name)?.needs ?? [])],
      runs: false,
      reason,
    })),
  ];
}
