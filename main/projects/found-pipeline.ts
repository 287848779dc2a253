import type { BuilderDefinition, Farm } from '../model/farm.ts';
import { hasLabels, noWorkerHas } from '../model/labels.ts';
import { ANY_WORKER, type CommitFile, DEFAULT_PIPELINE_FILE, nameInFarm } from '../model/pipeline.ts';
import type { FoundPipeline } from '../model/views/project.ts';
import { describePush } from '../pipelines/describe-push.ts';
import { fileInFolder } from '../pipelines/folder-files.ts';
import { planPush } from '../pipelines/plan-push.ts';
import { type Pipeline, readPipeline } from '../pipelines/read-pipeline.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { RepositorySummary } from '../vcs/git/inspect.ts';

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
  const push = await planPush(pipeline, { branch: summary.branch, files: null });
  const builders = [...pipeline.builders.values()];
  const locks = builders.flatMap(({ locks: own, steps }) => [...own, ...steps.flatMap((step) => step.locks)]);
  return {
    isCommitted,
    plan: {
      branch: summary.branch,
      files: [file.path],
      errors: [...push.errors],
      builders: describePush(push, pipeline.builders).map(({ name, needs, runs, reason }) => ({
        name: asWritten(name),
        needs: needs.map(asWritten),
        runs,
        reason: asWritten(reason),
      })),
    },
    secrets: secretsToGrant(pipeline, summary.branch),
    locks: [...new Set(locks.flatMap(({ lock }) => lock || []))],
    warnings: [...new Set(builders.flatMap((builder) => obstaclesTo(builder, farm)))].slice(0, MAX_WARNINGS),
  };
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

function asWritten(name: string): string {
  const prefix = nameInFarm(REPOSITORY, '');
  return name.startsWith(prefix) ? name.slice(prefix.length) : name;
}

/** Each secret with the narrowest useful grant: the refs that its builders name, and never every branch. */
function secretsToGrant({ secrets, builders }: Pipeline, defaultBranch: string): FoundPipeline['secrets'] {
  const entries = new Map([...builders.values()].map((each) => [each.group ?? each.name, each]));
  return Array.from(
    Map.groupBy(secrets, ({ secret }) => secret),
    ([name, uses]) => {
      const users = [...new Set(uses.map(({ builder }) => builder))];
      const whens = users.flatMap((builder) => entries.get(builder)?.pipeline?.when ?? []);
      const tags = [...new Set(whens.flatMap((when) => when.tags))];
      const named = whens.flatMap((when) => {
        const isOnlyForTags = when.branches.length === 0 && when.tags.length > 0 && when.cron.length === 0;
        if (isOnlyForTags) return [];
        return when.branches.length === 0 || when.branches.includes('**') ? defaultBranch : when.branches;
      });
      const branches = [...new Set(named)];
      const grant = { ...(branches.length > 0 && { branches }), ...(tags.length > 0 && { tags }) };
      const refs = [branches.join(', '), tags.length > 0 && `the tags ${tags.join(', ')}`];
      return { name, builders: users.map(asWritten), grant, refs: refs.filter(Boolean).join(' and ') };
    },
  );
}

function obstaclesTo({ name, workers, requires }: BuilderDefinition, farm: Farm): string[] {
  const unknown = workers.filter((worker) => worker !== ANY_WORKER && !farm.workers.has(worker));
  if (unknown.length > 0)
    return unknown.map((worker) => `The file names the worker "${worker}". Add that, or every commit fails.`);
  // A farm with no worker gets a local one, which has no labels of its own.
  const labels = farm.workers.size > 0 ? Array.from(farm.workers.values(), (each) => each.labels) : [[]];
  if (!requires || labels.some((own) => hasLabels(requires, own))) return [];
  return [`${asWritten(name)} will wait, since ${noWorkerHas(requires)}.`];
}
