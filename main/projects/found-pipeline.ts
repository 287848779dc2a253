import type { BuilderDefinition, Farm } from '../model/farm.ts';
import { hasLabels, noWorkerHas } from '../model/labels.ts';
import {
  ANY_WORKER,
  type CommitFile,
  DEFAULT_PIPELINE_FILE,
  nameInFarm,
  type When,
  WORKFLOW_FILES,
} from '../model/pipeline.ts';
import type { FoundPipeline } from '../model/views/farm/project.ts';
import type { PushPlanView } from '../model/views/starting/push-plan.ts';
import { describePush } from '../pipelines/describe-push.ts';
import { fileInFolder } from '../pipelines/folder-files.ts';
import { planPush } from '../pipelines/plan-push.ts';
import { type Pipeline, readPipeline } from '../pipelines/read-pipeline.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { RepositorySummary } from '../vcs/git/inspect.ts';
import type { Circumstances } from '../workflows/predict-job.ts';

/** The project's name is not chosen yet, so the file is read under this one, which is then cut off. */
const REPOSITORY = 'project';
const MAX_WARNINGS = 10;

/** Describes a git repository's `.headrace.yaml`: the committed one, or else one in its working `folder`. */
export async function findPipeline(
  summary: RepositorySummary,
  folder: string | undefined,
  { farm, catalog }: Configuration,
): Promise<FoundPipeline | null> {
  const isCommitted = summary.names.has(DEFAULT_PIPELINE_FILE);
  const file = isCommitted
    ? fileWith(await summary.read(DEFAULT_PIPELINE_FILE))
    : folder && (await fileInFolder(folder, DEFAULT_PIPELINE_FILE));
  if (!file) return null;

  const pipeline = await readPipeline([file], { repository: REPOSITORY, catalog });
  const builders = [...pipeline.builders.values()];
  const uses = builders.flatMap(({ locks: own, steps }) => [...own, ...steps.flatMap((step) => step.locks)]);
  const locks = [...new Set(uses.flatMap(({ lock }) => lock || []))];
  return {
    isCommitted,
    // All of the file's locks are granted, since every commit would fail if one were missing.
    grant: locks.length > 0 ? { locks } : {},
    plan: await planBeforeAdding(pipeline, { branch: summary.branch }),
    jobsToAllow: [],
    actions: [],
    secrets: secretsToGrant(pipeline, summary.branch),
    locks,
    warnings: [...new Set(builders.flatMap((builder) => warningsFor(builder, farm)))].slice(0, MAX_WARNINGS),
  };
}

/** Reads the workflows of a git repository's default branch. It has no files if there are none. */
export async function readWorkflows(
  summary: RepositorySummary,
  { catalog }: Configuration,
): Promise<Pipeline> {
  return readPipeline(await summary.files(WORKFLOW_FILES), { repository: REPOSITORY, catalog });
}

/** What a push would build, under the names that the files give. */
export async function planBeforeAdding(
  pipeline: Pipeline,
  circumstances: Circumstances,
): Promise<PushPlanView> {
  const push = await planPush(pipeline, { branch: circumstances.branch, files: null });
  const plan = await describePush(push, pipeline, circumstances);
  const builders = plan.builders.map(({ name, needs, runs, reason }) => ({
    name: asWritten(name),
    needs: needs.map(asWritten),
    runs,
    reason: reason.split(' ').map(asWritten).join(' '),
  }));
  return { ...plan, builders };
}

export function fileWith(text: string): CommitFile {
  const bytes = Buffer.from(text);
  return {
    path: DEFAULT_PIPELINE_FILE,
    size: bytes.length,
    isLink: false,
    read: () => Promise.resolve(bytes),
  };
}

export function asWritten(name: string): string {
  const prefix = nameInFarm(REPOSITORY, '');
  return name.startsWith(prefix) ? name.slice(prefix.length) : name;
}

function secretsToGrant({ secrets, builders }: Pipeline, defaultBranch: string): FoundPipeline['secrets'] {
  const entries = new Map([...builders.values()].map((each) => [each.group ?? each.name, each]));
  return Array.from(
    Map.groupBy(secrets, ({ secret }) => secret),
    ([name, uses]) => {
      const users = [...new Set(uses.map(({ builder }) => builder))];
      const whens = users.flatMap((builder) => entries.get(builder)?.pipeline?.when ?? []);
      return proposeSecret(name, users.map(asWritten), whens, defaultBranch);
    },
  );
}

/** A secret with the narrowest useful grant: the refs that its builders name, and never every branch. */
export function proposeSecret(
  name: string,
  builders: string[],
  whens: readonly Pick<When, 'branches' | 'tags' | 'cron'>[],
  defaultBranch: string,
): FoundPipeline['secrets'][number] {
  const tags = [...new Set(whens.flatMap((when) => when.tags))];
  const named = whens.flatMap((when) => {
    const isOnlyForTags = when.branches.length === 0 && when.tags.length > 0 && when.cron.length === 0;
    if (isOnlyForTags) return [];
    const isForAll = when.branches.length === 0 || when.branches.some((glob) => /^\*+$/.test(glob));
    return isForAll ? defaultBranch : when.branches;
  });
  const branches = [...new Set(named)];
  const grant = { ...(branches.length > 0 && { branches }), ...(tags.length > 0 && { tags }) };
  const refs = [branches.join(', '), tags.length > 0 && `the tags ${tags.join(', ')}`];
  return { name, builders, grant, refs: refs.filter(Boolean).join(' and ') };
}

function warningsFor({ name, workers, requires }: BuilderDefinition, farm: Farm): string[] {
  const unknown = workers.filter((worker) => worker !== ANY_WORKER && !farm.workers.has(worker));
  if (unknown.length > 0)
    return unknown.map((worker) => `The file names the worker "${worker}". Add that, or every commit fails.`);
  // A farm with no worker gets a local one, which has no labels of its own.
  const labels = farm.workers.size > 0 ? Array.from(farm.workers.values(), (each) => each.labels) : [[]];
  if (!requires || labels.some((own) => hasLabels(requires, own))) return [];
  return [`${asWritten(name)} will wait, since ${noWorkerHas(requires)}.`];
}
