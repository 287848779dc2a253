import { sliced } from '../concurrency/sliced.ts';
import { type Farm, repositoriesOf, type SchedulerDefinition } from '../model/farm.ts';
import { withGrantedWorkers } from '../model/grant.ts';
import { kindOf } from '../model/policy.ts';
import type { PushPlanView } from '../model/views/starting/push-plan.ts';
import { describePush } from '../pipelines/describe-push.ts';
import { checkSecrets, planPush, type PushPlan } from '../pipelines/plan-push.ts';
import type { Pipeline } from '../pipelines/read-pipeline.ts';
import { planBuilds } from '../planner/plan.ts';
import { wouldStart } from '../schedulers/change.ts';
import type { WorkerLabels } from '../workers/worker-labels.ts';

/**
 * Unpushed work, described as the push that it would be. The `farm` that is passed with it must include its
 * pipeline's builders.
 */
export interface Tried {
  readonly repository: string;
  readonly branch: string;
  readonly onDefaultBranch: boolean;
  readonly files: readonly string[];
  readonly pipeline: Pipeline;
}

/** The builders that check out a repository. */
export function buildersOf(farm: Farm, repository: string): string[] {
  return [...farm.builders.keys()].filter((name) => repositoriesOf(farm, name).includes(repository));
}

/** What a push would build, and the secrets that it would be refused. */
export async function planAsPush(farm: Farm, work: Tried): Promise<PushPlan> {
  const { repository, branch, pipeline } = work;
  const pushed = await planPush(pipeline, work);
  const asked = pushed.plan.map(({ builder }) => builder);
  const subject = { repository, branch, kind: kindOf({ branch }), trust: 'trusted' } as const;
  const errors = [...pushed.errors, ...checkSecrets(pipeline, asked, farm, subject)];
  return withScheduled(farm, work, { ...pushed, errors });
}

/** What a push would ask for, whether or not it could have its secrets. */
export async function planPushed(farm: Farm, work: Tried): Promise<PushPlan> {
  return withScheduled(farm, work, await planPush(work.pipeline, work));
}

/** Whether any push to the work's repository builds something, by its pipeline or by a change scheduler. */
export function hasPushBuilds(farm: Farm, { repository, pipeline }: Tried): boolean {
  const starts = ({ type, builders, options }: SchedulerDefinition): boolean =>
    type === 'change' &&
    ((options as { repository?: string }).repository ?? repository) === repository &&
    builders.some((name) => mayBuild(farm, name, repository));
  return pipeline.files.length > 0 || [...farm.schedulers.values()].some(starts);
}

/** A builder with no checkout of its own may trigger those that have one. */
export function mayBuild(farm: Farm, builder: string, repository: string): boolean {
  const repositories = repositoriesOf(farm, builder);
  return repositories.length === 0 || repositories.includes(repository);
}

export function describeWork(
  farm: Farm,
  { repository, branch, pipeline }: Tried,
  plan: PushPlan,
  { labels, isTry }: { labels: Pick<WorkerLabels, 'fits'>; isTry: boolean },
): Promise<PushPlanView> {
  return describePush(
    plan,
    { files: pipeline.files, builders: farm.builders },
    {
      ...{ branch, isTry, options: farm.repositories.get(repository)?.pipeline },
      hasWorker: (builder) =>
        withGrantedWorkers(builder, farm)?.workers.some((worker) => labels.fits(worker, builder.requires)) ??
        false,
    },
  );
}

/** Adds the builders of `farm.yaml` to a pipeline's plan, by whether a change scheduler would start them. */
async function withScheduled(farm: Farm, work: Tried, ofPipeline: PushPlan): Promise<PushPlan> {
  const { repository, branch, onDefaultBranch, files, pipeline } = work;
  const category = farm.repositories.get(repository)?.category ?? null;
  const unknown = { who: '', revision: null, comments: '', committedAt: 0 };
  const change = { repository, branch, onDefaultBranch, files, category, ...unknown };
  const started = new Set<string>();
  for await (const scheduler of sliced(farm.schedulers.values()))
    if (wouldStart(scheduler, change)) for (const builder of scheduler.builders) started.add(builder);

  const own = new Set(buildersOf(farm, repository).filter((name) => !pipeline.builders.has(name)));
  const asked = [...started].filter(
    (name) => !pipeline.builders.has(name) && mayBuild(farm, name, repository),
  );
  const plan = planBuilds(asked, farm.builders);
  for (const { builder } of plan) own.delete(builder);
  const unstarted = Array.from(own, (name) => [name, 'no change scheduler starts it for this push'] as const);
  return {
    plan: [...ofPipeline.plan, ...plan],
    leftOut: new Map([...ofPipeline.leftOut, ...unstarted]),
    errors: ofPipeline.errors,
  };
}
