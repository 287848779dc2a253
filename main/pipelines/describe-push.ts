import { sliced } from '../concurrency/sliced.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import type { PushPlanView } from '../model/views/starting/push-plan.ts';
import { describeRemark, type Remark } from '../model/workflow.ts';
import type { Circumstances } from '../workflows/predict-job.ts';
import type { PushPlan } from './plan-push.ts';

type Row = PushPlanView['builders'][number];

const MAX_REMARKS = 100;

/** Shows a plan: the builders that it has, in order, and then the others with their reasons. */
export async function describePush(
  { plan, leftOut, errors }: PushPlan,
  { files, builders }: { files: readonly string[]; builders: ReadonlyMap<string, BuilderDefinition> },
  circumstances: Circumstances,
): Promise<PushPlanView> {
  const neededBy = new Map(
    plan.flatMap(({ builder, needs }) => needs.map((need) => [need, builder] as const)),
  );
  const rows = new Map<string, Row>();
  for await (const { builder: name, needs, isAsked, definition } of sliced(plan)) {
    const reason = isAsked ? '' : `${neededBy.get(name) ?? 'another builder'} needs it`;
    const row = { name, needs: [...needs], runs: true, reason };
    if (definition?.pipeline?.job) {
      const { predictJob } = await import('../workflows/predict-job.ts');
      const skipped = needs.flatMap((need) => rows.get(need) ?? []).filter(({ runs }) => !runs);
      Object.assign(row, predictJob(definition, definition.pipeline.job, skipped, circumstances));
    }
    rows.set(name, row);
  }
  for (const [name, reason] of leftOut)
    rows.set(name, { name, needs: [...(builders.get(name)?.needs ?? [])], runs: false, reason });
  return {
    branch: circumstances.branch,
    files: [...files],
    errors: [...errors],
    builders: [...rows.values()],
    differences: differencesIn(builders.values()),
  };
}

/** Lists each remark once, since the jobs of a matrix or of a workflow can have the same remarks. */
function differencesIn(builders: Iterable<BuilderDefinition>): Remark[] {
  const jobs = [...builders].flatMap(({ pipeline }) => pipeline?.job ?? []);
  const remarks = jobs.flatMap(({ unsupported, ignored }) => [...unsupported, ...ignored]);
  return [...new Map(remarks.map((remark) => [describeRemark(remark), remark])).values()]
    .sort((one, other) => one.file.localeCompare(other.file) || one.line - other.line)
    .slice(0, MAX_REMARKS);
}
