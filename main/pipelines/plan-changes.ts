import { isOnBranch } from '../changes/branch-check.ts';
import { PUSHED } from '../changes/intake.ts';
import { sliced } from '../concurrency/sliced.ts';
import { UserError } from '../errors/user-error.ts';
import type { Submission } from '../model/buildset.ts';
import type { Change } from '../model/source/change.ts';
import type { Farm } from '../model/farm.ts';
import { DEFAULT_PIPELINE_FILE, nameInFarm } from '../model/pipeline.ts';
import { kindOf } from '../model/policy.ts';
import { isPullRequest } from '../model/source/pull-request.ts';
import { shortRevision } from '../model/source/revision.ts';
import { isTag } from '../model/source/tag.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import { reasonForPush } from '../schedulers/change.ts';
import type { RefCommit } from '../store/pipelines.ts';
import type { Store } from '../store/store.ts';
import type { CommitReader } from './commit-reader.ts';
import { fileError } from './format.ts';
import { checkSecrets, planPush } from './plan-push.ts';
import type { Pipeline } from './read-pipeline.ts';
import { saysSkipCi } from './when.ts';

export interface PlanDeps {
  readonly store: Pick<Store, 'changes' | 'pipelines' | 'settings'>;
  readonly reader: CommitReader;
  farm(): Farm;
}

export interface ReadCommit {
  readonly commit: RefCommit;
  readonly pipeline: Pipeline;
}

/** What becomes of the changes that wait on one ref. */
export interface ChangesPlan {
  /** The ref's newest commit, and what it defines. */
  readonly tip?: ReadCommit;
  /** Undefined if every commit says to skip it. */
  readonly outcome?: Outcome;
}

interface Outcome {
  readonly commit: RefCommit;
  /** The ids of the changes, oldest first. The last is the commit's own. */
  readonly changes: readonly number[];
  readonly errors: readonly ConfigError[];
  /** Undefined if there are errors, or nothing to build. */
  readonly submission?: Submission;
}

/**
 * Plans one build set for the changes of a ref, by the files of its newest commit that does not say `[skip ci]`.
 * It stores nothing, and throws if the repository cannot be read for the moment.
 */
export async function planChanges(
  deps: PlanDeps,
  ref: Omit<RefCommit, 'revision'>,
  ids: readonly number[],
): Promise<ChangesPlan> {
  const { newest, head, files } = await findHead(deps.store, ids);
  if (!newest) return {};
  const tip = await readChange(deps, ref, newest);
  if (!head) return { tip };
  const { commit, pipeline } = head.id === newest.id ? tip : await readChange(deps, ref, head);
  const changes = ids.filter((id) => id <= head.id);
  const { plan, errors: unreadable } = await planPush(pipeline, { branch: ref.branch, files });
  // A commit that is reported late adds only the builders that its files call for.
  const served = head.overtakenBy ? deps.store.pipelines.buildersAskedFor(head.overtakenBy) : [];
  const builders = plan.flatMap(({ builder, isAsked }) =>
    isAsked && !served.includes(builder) ? builder : [],
  );
  const subject = { ...commit, kind: kindOf(commit), trust: 'trusted' } as const;
  const errors = [...unreadable, ...checkSecrets(pipeline, builders, deps.farm(), subject)];
  if (errors.length > 0 || builders.length === 0) return { tip, outcome: { commit, changes, errors } };
  const origin = { scheduler: pushScheduler(ref.repository), reason: reasonForPush(ref.branch), changes };
  const submission = { ...commit, ...origin, builders, definitions: pipeline.builders };
  return { tip, outcome: { commit, changes, errors, submission } };
}

/** What the build sets of a repository's pushes have as their scheduler. */
export function pushScheduler(repository: string): string {
  return nameInFarm(repository, 'push');
}

/** `head` is the change to build, and `files` are the files of all the changes up to and including `head`. */
async function findHead(
  store: PlanDeps['store'],
  ids: readonly number[],
): Promise<{ newest?: Change; head?: Change; files: string[] }> {
  let newest: Change | undefined;
  let head: Change | undefined;
  const files = new Set<string>();
  for await (const id of sliced(ids.toReversed())) {
    const own = store.changes.find(id);
    if (!own) continue;
    // A commit that is reported late must not take a branch's builds back in time.
    const newer = own.overtakenBy ? store.changes.find(own.overtakenBy) : undefined;
    const change = newer ? { ...own, revision: newer.revision } : own;
    newest ??= change;
    if (!head && !saysSkipCi(change.comments)) head = change;
    if (head) for (const file of change.files) files.add(file);
  }
  return { newest, head, files: [...files] };
}

async function readChange(
  { store, reader }: PlanDeps,
  ref: Omit<RefCommit, 'revision'>,
  change: Change,
): Promise<ReadCommit> {
  const { repository: name, branch } = ref;
  const repository = reader.repository(name);
  const routes = store.changes.routesOf(change.id);
  let commit = { ...ref, revision: change.revision ?? '' };
  try {
    if (!routes.includes('git')) {
      commit = {
        ...ref,
        revision: (await repository.resolve({ branch, revision: change.revision })).revision,
      };
      // The API checks what it is sent, but a change source only repeats what a mail or another server says.
      const isSure = routes.includes(PUSHED) || isPullRequest(branch);
      if (!isSure && !(await isOnBranch(store, { name, type: 'git', repository }, commit)))
        throw new UserError('missing', `${branch} does not hold ${shortRevision(commit.revision)}.`);
      // A tag also contains the ancestors of its commit, which must not get what the tag is granted.
      if (
        isTag(branch) &&
        (await repository.resolve({ branch, revision: null })).revision !== commit.revision
      )
        throw new UserError('missing', `${branch} is not at ${shortRevision(commit.revision)}.`);
    }
    return { commit, pipeline: await reader.read(commit) };
  } catch (error) {
    if (!(error instanceof UserError) || error.kind !== 'missing') throw error;
    const errors = [fileError(DEFAULT_PIPELINE_FILE, `it cannot be read: ${error.message}`)];
    return { commit, pipeline: { files: [], builders: new Map(), secrets: [], errors } };
  }
}
