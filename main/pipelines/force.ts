import { checkRevision } from '../changes/revision-check.ts';
import { InvalidConfig } from '../config/invalid-config.ts';
import { noSuch } from '../errors/nearest-name.ts';
import { UserError } from '../errors/user-error.ts';
import type { Caller } from '../model/caller.ts';
import { buildersNamed, type Farm } from '../model/farm.ts';
import { DISPATCH_PROPERTY, pipelineOfName } from '../model/pipeline.ts';
import { kindOf } from '../model/policy.ts';
import { isPullRequest } from '../model/source/pull-request.ts';
import { shortRevision } from '../model/source/revision.ts';
import { isTag, TAGS } from '../model/source/tag.ts';
import { force, type ForceDeps, type ForceRequest, forceSubmission } from '../queue/force.ts';
import type { Repository, Revision, Wanted } from '../sdk/repository.ts';
import type { CommitReader } from './commit-reader.ts';
import { withComputed } from './computed-matrix.ts';
import type { BuilderListing } from './listing.ts';
import { checkSecrets, planPush } from './plan-push.ts';
import type { PushPlanner } from './push-planner.ts';
import type { Pipeline } from './read-pipeline.ts';

export interface PipelineForceDeps extends ForceDeps {
  readonly commitReader: CommitReader;
  readonly listing: Pick<BuilderListing, 'originOf'>;
  readonly pushPlanner: Pick<PushPlanner, 'onBuiltByHand'>;
}

type User = Pick<Caller, 'name' | 'role'>;

/** Forces a builder or a matrix, wherever it is defined, or a repository's whole pipeline. Gives the id of the build set. */
export function forceAny(
  deps: PipelineForceDeps,
  name: string,
  user: User,
  request: ForceRequest,
): Promise<number> {
  const repository = pipelineNamedBy(deps.farm(), name);
  if (repository === undefined) return force(deps, name, user, request);
  return forcePipeline(deps, { repository, name: name === repository ? undefined : name }, user, request);
}

/** Builds a commit by its own pipeline: one builder or matrix, or with no `name` what a push of it would build. */
export async function forcePipeline(
  deps: PipelineForceDeps,
  { repository, name }: { repository: string; name?: string },
  user: User,
  request: ForceRequest,
): Promise<number> {
  const asked = isPullRequest(request.revision)
    ? { branch: request.revision, revision: null }
    : { branch: request.branch || null, revision: request.revision || null };
  const checked = await checkRevision(deps, user, {
    ...asked,
    repositories: [repository],
    unnamedBranch: 'any',
  });
  const wanted = { branch: asked.branch, revision: checked.revision };
  const commit = { repository, ...(await resolve(deps.commitReader.repository(repository), wanted)) };
  const read = await deps.commitReader.read(commit);
  const pipeline = { ...read, builders: withComputed(read.builders, name ?? '') };
  if (pipeline.errors.length > 0) throw new InvalidConfig([...pipeline.errors]);

  const isWhole = name === undefined;
  const names = isWhole
    ? await pushedBuilders(pipeline, commit)
    : namedBuilders(deps, pipeline, name, commit);
  const errors = checkSecrets(pipeline, names, deps.farm(), {
    ...commit,
    kind: kindOf(commit),
    trust: 'trusted',
  });
  if (errors.length > 0) throw new InvalidConfig(errors);
  const builders = names.flatMap((each) => pipeline.builders.get(each) ?? []);
  const isDispatch = !isWhole && builders.some((each) => each.pipeline?.job?.dispatchInputs);
  const submission = {
    // A push gives no inputs to a workflow, not even its required inputs.
    ...forceSubmission(
      builders.map((each) => (isWhole && each.pipeline?.job ? { ...each, parameters: [] } : each)),
      user,
      request,
    ),
    ...(isDispatch && { schedulerProperties: { [DISPATCH_PROPERTY]: true } }),
  };
  return deps.store.groupCommit(() => {
    if (isWhole) deps.pushPlanner.onBuiltByHand({ ...commit, branch: commit.branch ?? '' });
    return deps.queue.submit({ ...submission, ...commit, exact: true, definitions: pipeline.builders });
  });
}

/** A builder of `farm.yaml` comes before a repository of the same name. */
function pipelineNamedBy({ repositories, builders }: Farm, name: string): string | undefined {
  const repository = pipelineOfName(name) ?? (buildersNamed(builders, name).length === 0 ? name : '');
  return repositories.get(repository)?.pipeline ? repository : undefined;
}

/**
 * Resolves the commit and the ref to build it as. Secrets are granted by ref, so a tag must not pass for a branch
 * of the same name, nor a commit for a ref that it is not on.
 */
async function resolve(repository: Repository, wanted: Wanted): Promise<Revision> {
  const found = await repository.resolve(wanted);
  const { branch, revision } = found;
  if (branch === null) {
    const isOnDefault = await repository.holds(found);
    return isOnDefault ? { ...(await repository.resolve({ branch, revision: null })), revision } : found;
  }
  const isDefault = wanted.branch === null && wanted.revision === null;
  if (isDefault || isPullRequest(branch) || (await repository.branches()).includes(branch)) return found;
  const tag = isTag(branch) ? branch : TAGS + branch;
  if (!(await repository.holds({ branch: tag, revision }))) return found;
  const tagged = await repository.resolve({ branch: tag, revision: null });
  if (tagged.revision === revision) return tagged;
  throw new UserError(
    'invalid',
    `${tag} is at ${shortRevision(tagged.revision)}, so no other commit can be built as that tag.`,
  );
}

async function pushedBuilders(pipeline: Pipeline, { branch, revision }: Revision): Promise<string[]> {
  if (branch === null)
    throw new UserError(
      'invalid',
      `${shortRevision(revision)} is not on the default branch. Name its branch.`,
    );
  const { plan, errors } = await planPush(pipeline, { branch, files: null });
  if (errors.length > 0) throw new InvalidConfig([...errors]);
  if (plan.length > 0) return plan.flatMap(({ builder, isAsked }) => (isAsked ? builder : []));
  throw new UserError(
    'missing',
    `A push of ${shortRevision(revision)} to ${branch} builds nothing. Name a builder.`,
  );
}

function namedBuilders(
  { listing }: PipelineForceDeps,
  { builders }: Pipeline,
  name: string,
  { branch, revision }: Revision,
): string[] {
  const names = buildersNamed(builders, name);
  if (names.length > 0) return names;
  const ofWorkflow = [...builders.keys()].filter((each) => each.startsWith(`${name}/`));
  if (ofWorkflow.length > 0) return ofWorkflow;
  const commit = `${shortRevision(revision)}${branch === null ? '' : ` on ${branch}`}`;
  const other = listing.originOf(name)?.branch;
  throw new UserError(
    'missing',
    other === undefined || other === branch
      ? `In ${commit}, ${noSuch('builder', name, builders.keys())}`
      : `${commit} does not define ${name}. Force it on a branch that does, such as ${other}.`,
  );
}
