import type { BuilderDefinition, Farm } from '../model/farm.ts';
import { hasLabels, platformLabels } from '../model/labels.ts';
import { WORKFLOW_FILES } from '../model/pipeline.ts';
import type { FoundPipeline, Grant } from '../model/views/farm/project.ts';
import type { PushPlanView } from '../model/views/starting/push-plan.ts';
import { describeRemark, type WorkflowJob } from '../model/workflow.ts';
import type { Pipeline } from '../pipelines/read-pipeline.ts';
import type { WorkerLabels } from '../workers/worker-labels.ts';
import { parseUses } from '../workflows/actions/action-name.ts';
import { servedAs } from '../workflows/actions/served-actions.ts';
import { asWritten, planBeforeAdding, proposeSecret } from './found-pipeline.ts';

/** The GitHub workflows on the default branch of a project that is not in the farm yet. */
export interface Workflows {
  readonly url: string;
  readonly branch: string;
  readonly pipeline: Pipeline;
}

interface Workers {
  readonly farm: Farm;
  readonly labels: Pick<WorkerLabels, 'fits'>;
}

/** A job with all the builders of its matrix, as `allow` names it. */
interface Entry {
  readonly name: string;
  readonly job: WorkflowJob;
  readonly builder: BuilderDefinition;
}

export async function describeWorkflows(workflows: Workflows, workers: Workers): Promise<FoundPipeline> {
  const builders = [...workflows.pipeline.builders.values()];
  const entries = [...Map.groupBy(builders, ({ name, group }) => asWritten(group ?? name))].flatMap(
    ([name, [builder]]): Entry[] =>
      builder?.pipeline?.job ? [{ name, builder, job: builder.pipeline.job }] : [],
  );
  const supported = entries.filter(({ job }) => job.unsupported.length === 0);
  return {
    isCommitted: true,
    grant: { files: WORKFLOW_FILES },
    plan: await planWorkflows(workflows, {}, workers),
    jobsToAllow: supported
      .filter(({ job }) => job.risks.length > 0)
      .map(({ name, job: { risks, hasSideEffects } }) => ({
        name,
        reasons: [...new Set(risks.map(describeRemark))],
        hasSideEffects,
      })),
    secrets: secretsToGrant(supported, workflows.branch, workers.farm),
    actions: [...new Set(supported.flatMap(({ job }) => fetchedActions(job)))].sort(),
    locks: [],
    warnings: [],
  };
}

/** What a push to the default branch would run under a grant. */
export function planWorkflows(
  { pipeline, branch }: Workflows,
  { allow, workers: granted }: Grant,
  { farm, labels }: Workers,
): Promise<PushPlanView> {
  const workers = granted ?? [...farm.workers.keys()];
  const thisMachine = platformLabels({ os: process.platform, arch: process.arch });
  return planBeforeAdding(pipeline, {
    branch,
    options: { allow },
    howToAllow: ', and is not allowed',
    // A farm with no worker gets a local one.
    hasWorker: ({ requires = [] }) =>
      farm.workers.size === 0
        ? hasLabels(requires, [], thisMachine)
        : workers.some((each) => labels.fits(each, requires)),
  });
}

/** Workflows that only label issues or publish releases do not build a project. */
export async function buildsOnPush({ pipeline, branch }: Workflows): Promise<boolean> {
  const { builders } = await planBeforeAdding(pipeline, { branch, isTry: true, options: { allow: ['**'] } });
  return builders.some(({ runs }) => runs);
}

function fetchedActions({ steps }: WorkflowJob): string[] {
  return steps.flatMap((step) => {
    const action = 'uses' in step ? parseUses(step.uses) : undefined;
    return action?.kind === 'remote' && servedAs(action) === undefined ? action.repository : [];
  });
}

function secretsToGrant(
  entries: readonly Entry[],
  defaultBranch: string,
  farm: Farm,
): FoundPipeline['secrets'] {
  // A workflow's secret names ignore case, but a grant must spell each name as farm.yaml does.
  const ofFarm = new Map(Array.from(farm.secrets.keys(), (name) => [name.toUpperCase(), name]));
  const uses = entries.flatMap((entry) =>
    entry.job.secrets.flatMap((secret) => (secret === '*' ? [] : { ...entry, secret })),
  );
  return Array.from(
    Map.groupBy(uses, ({ secret }) => secret),
    ([secret, users]) =>
      proposeSecret(
        ofFarm.get(secret) ?? secret,
        users.map(({ name }) => name),
        users.map(({ builder }) => refsOf(builder)),
        defaultBranch,
      ),
  );
}

function refsOf({ pipeline }: BuilderDefinition): Record<'branches' | 'tags' | 'cron', readonly string[]> {
  const { branches = [], tags = [] } = pipeline?.when.events?.push ?? {};
  // In GitHub's patterns "+" and "?" repeat the character before them, which no glob can say.
  const asGlob = (pattern: string): string =>
    pattern
      .replace(/(\[[^\]]*\]|.)\?/g, '*')
      .replaceAll('+', '*')
      .replace(/\*{3,}/g, '**');
  return { branches: branches.map(asGlob), tags: tags.map(asGlob), cron: pipeline?.when.cron ?? [] };
}
