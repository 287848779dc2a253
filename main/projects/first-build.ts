import type { BuilderDefinition } from '../model/farm.ts';
import { DEFAULT_PIPELINE_FILE, type PipelineOptions } from '../model/pipeline.ts';
import type { CommitReader } from '../pipelines/commit-reader.ts';
import { fileInFolder } from '../pipelines/folder-files.ts';
import { planPush } from '../pipelines/plan-push.ts';
import { type Pipeline, readPipeline } from '../pipelines/read-pipeline.ts';
import type { Queue } from '../queue/queue.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { Tries } from '../try/tries.ts';
import { reasonNotRunHere } from '../workflows/permission.ts';
import { gitFolderAt } from './write-pipeline.ts';

export interface FirstBuildDeps {
  readonly config: { readonly current: Configuration };
  readonly commitReader: CommitReader;
  readonly queue: Pick<Queue, 'submit'>;
  readonly tries: Pick<Tries, 'submit'>;
}

/** Builds a project that has just been added. Gives the build set's id, or null if its pipeline has nothing to build. */
export async function firstBuild(
  { config, commitReader, queue, tries }: FirstBuildDeps,
  { name: repository, url = '' }: { name: string; url?: string },
  origin: { reason: string; owner: string },
): Promise<number | null> {
  const { farm, catalog } = config.current;
  if (farm.builders.has(repository)) return queue.submit({ builders: [repository], ...origin });

  const tip = await commitReader.repository(repository).resolve({ branch: null, revision: null });
  const committed = await commitReader.read({ repository, ...tip });
  const folder = committed.files.length === 0 ? gitFolderAt(url) : undefined;
  const draft = folder && (await fileInFolder(folder, DEFAULT_PIPELINE_FILE));
  const pipeline = draft ? await readPipeline([draft], { repository, catalog, farm }) : committed;
  const builders = await harmlessBuilders(
    pipeline,
    tip.branch ?? '',
    farm.repositories.get(repository)?.pipeline,
  );
  if (builders.length === 0) return null;
  if (!draft)
    return queue.submit({
      repository,
      ...tip,
      exact: true,
      builders,
      definitions: pipeline.builders,
      ...origin,
    });

  // A file that is not committed yet can only be tried.
  const request = { builders, only: [draft.path], exclude: [], properties: {}, reason: origin.reason };
  return tries.submit({ folder, repository }, request, { name: origin.owner, isAdmin: true });
}

/**
 * What a push would build, less the builders that use a secret or have side effects and all that need those, since
 * adding a project must not deploy it.
 */
async function harmlessBuilders(
  pipeline: Pipeline,
  branch: string,
  options?: PipelineOptions,
): Promise<string[]> {
  const withSecrets = new Set(pipeline.secrets.map(({ builder }) => builder));
  const harmless = new Set<string>();
  for (const { builder, needs, definition } of (await planPush(pipeline, { branch, files: null })).plan) {
    const mayDeploy =
      withSecrets.has(definition?.group ?? builder) || (definition && hasSideEffects(definition, options));
    if (!mayDeploy && needs.every((need) => harmless.has(need))) harmless.add(builder);
  }
  return [...harmless];
}

/** A job that is not run here does nothing, and stays in the plan so that the commit says why. */
function hasSideEffects(builder: BuilderDefinition, options?: PipelineOptions): boolean {
  if (reasonNotRunHere(builder, options) !== undefined) return false;
  const named = builder.pipeline?.job?.secrets ?? [];
  const getsSecret = Object.keys(options?.secrets ?? {}).some(
    (secret) => named.includes('*') || named.includes(secret.toUpperCase()),
  );
  return getsSecret || builder.steps.some((step) => step.sideEffects);
}
