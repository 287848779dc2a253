import type { BuilderDefinition } from '../model/farm.ts';
import type { PipelineOptions } from '../model/pipeline.ts';
import type { PushPlanView } from '../model/views/push-plan.ts';
import { NOT_RUN_HERE } from '../model/workflow.ts';
import { reasonNotRunHere } from '../workflows/permission.ts';
import type { PushPlan } from './plan-push.ts';

/** The rows that show a plan: the builders that run, in order, and then the others with their reasons. */
export function describePush(
  { plan, leftOut }: Pick<PushPlan, 'plan' | 'leftOut'>,
  builders: ReadonlyMap<string, BuilderDefinition>,
  options?: PipelineOptions,
): PushPlanView['builders'] {
  const notRun = new Map<string, string>();
  for (const { builder, needs, definition } of plan) {
    const need = needs.find((name) => notRun.has(name));
    const reason = need
      ? `${NOT_RUN_HERE}: it needs ${need}`
      : definition && reasonNotRunHere(definition, options);
    if (reason) notRun.set(builder, reason);
  }
  const neededBy = new Map(
    plan.flatMap(({ builder, needs }) => needs.map((need) => [need, builder] as const)),
  );
  return [
    ...plan.map(({ builder, needs, isAsked }) => ({
      name: builder,
      needs: [...needs],
      runs: !notRun.has(builder),
      reason:
        notRun.get(builder) ?? (isAsked ? '' : `${neededBy.get(builder) ?? 'another builder'} needs it`),
    })),
    ...Array.from(leftOut, ([name, reason]) => ({
      name,
      needs: [...(builders.get(name)?.needs ?? [])],
      runs: false,
      reason,
    })),
  ];
}
