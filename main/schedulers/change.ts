import { z } from 'zod';
import { messageOf } from '../errors/user-error.ts';
import type { Source } from '../model/buildset.ts';
import type { NewChange } from '../model/source/change.ts';
import type { Farm, SchedulerDefinition } from '../model/farm.ts';
import { duration, flag, text } from '../model/options.ts';
import { isPullRequest, trustsPullRequests } from '../model/source/pull-request.ts';
import { isTag, tagNameOf, TAGS } from '../model/source/tag.ts';
import { matcher } from '../patterns/globs.ts';
import { defineScheduler } from '../sdk/scheduler.ts';
import { inWords } from '../text/durations.ts';
import { branchGlobs, carry, changeFilterOptions, concerns, isImportant } from './change-filter.ts';

/** More branches than this may be due together, as after a restart. The timer then fires again in a second. */
const MAX_SETS_AT_ONCE = 100;

/** The changes on one branch that no build has had yet. */
interface Pending extends Source {
  changes: number[];
  /** Null while none of them is important. */
  dueAt: number | null;
}

interface Watched {
  readonly branch?: string;
  readonly branches?: string[];
  readonly tags?: string[];
  readonly defaultBranch: boolean;
  readonly pullRequests: boolean;
}

function watches(options: Watched, { branch, onDefaultBranch }: NewChange): boolean {
  const { tags, defaultBranch, pullRequests } = options;
  const globs = [options.branch ?? [], options.branches ?? []].flat();
  if (isTag(branch))
    return (tags !== undefined && matcher(tags)(branch.slice(TAGS.length))) || spellsOutTag(globs, branch);
  if (isPullRequest(branch)) {
    // A glob such as "**" does not match pull requests, but one that begins with "refs/" can.
    const spelledOut = globs.filter((glob) => glob.startsWith('refs/'));
    return pullRequests || (spelledOut.length > 0 && matcher(spelledOut)(branch));
  }
  if (defaultBranch && onDefaultBranch) return true;
  return globs.length === 0
    ? !defaultBranch && !pullRequests && !tags
    : branch !== null && matcher(globs)(branch);
}

/** Among the globs of branches, "**" does not ask for tags, but "refs/tags/**" does. */
function spellsOutTag(globs: readonly string[], ref: string): boolean {
  const excluded = globs.filter((glob) => glob.startsWith('!'));
  const included = globs.filter((glob) => !glob.startsWith('!') && glob.includes(TAGS));
  return included.length > 0 && matcher([...included, ...excluded])(ref);
}

function obstacleToTags({ repositories }: Farm, repository: string | undefined): string | undefined {
  const watched = [...repositories.values()].filter(({ name }) => name === (repository ?? name));
  if (watched.length === 0 || watched.some(({ type }) => type === 'git')) return undefined;
  return 'only the tags of git repositories are looked for, and this scheduler watches none. Remove this';
}

/** The reason that a build set shows when new commits or a new tag have started it. */
export function reasonForPush(branch: string | null): string {
  const tag = tagNameOf(branch);
  if (tag !== undefined) return `new tag ${tag}`;
  return `new commits on ${isPullRequest(branch) ? 'a pull request' : (branch ?? 'the default branch')}`;
}

function obstacleToPullRequests(
  farm: Farm,
  scheduler: string,
  repository: string | null,
): string | undefined {
  const watched = [...farm.repositories.values()].filter(({ name }) => name === (repository ?? name));
  if (!watched.some(({ pullRequests }) => pullRequests))
    return `no pull requests are looked for. Set "pullRequests: true" on ${repository ?? 'a repository'} too`;
  if (trustsPullRequests(farm, repository)) return undefined;
  const stranded = farm.schedulers
    .get(scheduler)
    ?.builders.find(
      (builder) =>
        !farm.builders.get(builder)?.workers.some((worker) => farm.workers.get(worker)?.allowUntrusted),
    );
  return (
    stranded &&
    `pull requests are untrusted, and no worker of ${stranded} takes such builds. Add one that does, or set "allowUntrusted" on one`
  );
}

export const change = defineScheduler({
  options: z
    .object({
      branch: text().optional().describe('A single branch to watch. It is added to "branches".'),
      branches: branchGlobs
        .optional()
        .describe(
          'The branches to watch, as names or globs. * stops at a slash, ** does not, and a leading ! excludes. By default, every branch is watched.',
        )
        .meta({ common: true }),
      tags: branchGlobs
        .optional()
        .describe(
          'The git tags to watch, as names or globs such as v*. Branches are then watched only if you name them too.',
        )
        .meta({ common: true }),
      defaultBranch: flag()
        .default(false)
        .describe(
          "Watch the repository's default branch, whatever its name, and changes that are sent with no branch.",
        ),
      pullRequests: flag()
        .default(false)
        .describe('Watch pull requests. Branches are then watched only if you name them too.'),
      treeStableTimer: duration()
        .default(0)
        .describe('How long a branch must go without an important change before it is built.')
        .meta({ common: true }),
      ...changeFilterOptions,
    })
    .describe('Builds new commits.'),

  hearsPullRequests: true,
  hearsTags: true,

  check({ tags, pullRequests, repository }, farm, name) {
    const noTags = tags && obstacleToTags(farm, repository);
    if (noTags) return { option: 'tags', message: noTags };
    const message = pullRequests ? obstacleToPullRequests(farm, name, repository ?? null) : undefined;
    return message === undefined ? undefined : { option: 'pullRequests', message };
  },

  summary({ branch, branches, tags, defaultBranch, pullRequests, treeStableTimer }) {
    const watched =
      [
        defaultBranch ? 'the default branch' : [],
        branch ?? [],
        branches ?? [],
        tags?.map((glob) => `tag ${glob}`) ?? [],
        pullRequests ? 'a pull request' : [],
      ]
        .flat()
        .join(', ') || 'any branch';
    return `On a change to ${watched}${treeStableTimer ? `, once it is quiet for ${inWords(treeStableTimer * 1000)}` : ''}`;
  },

  source: ({ repository, branch, branches }) => ({
    repository,
    branches: [branch ?? [], branches ?? []].flat(),
  }),

  initialState: (): { pending: Pending[] } => ({ pending: [] }),

  holds: ({ pending }) => ({ changes: pending.flatMap(({ changes }) => changes) }),

  waiting: ({ pending }) => pending,

  onRepositoryRenamed({ state }, from, to) {
    state.pending = state.pending.map((each) =>
      each.repository === from ? { ...each, repository: to } : each,
    );
  },

  onChange(scheduler, arrived) {
    const { options, state } = scheduler;
    const { repository, branch, revision } = arrived;
    try {
      if (!concerns(options, arrived) || !watches(options, arrived)) return;
    } catch (error) {
      // The change is dropped, since building it anyway could deploy a branch that the failed pattern should
      // exclude.
      throw new Error(`Change ${arrived.id} on ${branch} was not built. ${messageOf(error)}`, {
        cause: error,
      });
    }

    const earlier = state.pending.find((each) => each.repository === repository && each.branch === branch);
    const restarted = scheduler.now + options.treeStableTimer * 1000;
    // A tag is always important, since it has no changed files to be judged by.
    const dueAt = isTag(branch) || isImportant(scheduler, arrived) ? restarted : (earlier?.dueAt ?? null);
    const changes = earlier?.changes ?? [];
    carry(changes, arrived);
    state.pending = [
      ...state.pending.filter((each) => each !== earlier),
      { repository, branch, revision, changes, dueAt },
    ];
  },

  correctTimes({ options, state, now }) {
    for (const pending of state.pending)
      pending.dueAt &&= Math.min(pending.dueAt, now + options.treeStableTimer * 1000);
  },

  nextRun({ pending }) {
    const times = pending.flatMap(({ dueAt }) => dueAt ?? []);
    return times.length > 0 ? Math.min(...times) : null;
  },

  onTimer(scheduler) {
    const { state, now } = scheduler;
    const due = state.pending
      .filter(({ dueAt }) => dueAt !== null && dueAt <= now)
      .slice(0, MAX_SETS_AT_ONCE);
    state.pending = state.pending.filter((each) => !due.includes(each));
    for (const { dueAt, ...source } of due)
      scheduler.submit({ ...source, reason: reasonForPush(source.branch) });
  },
});

/** Whether a scheduler is of this type, and a change would start it. A plugin's `fileIsImportant` is taken to agree. */
export function wouldStart({ type, options }: SchedulerDefinition, arrived: NewChange): boolean {
  if (type !== 'change') return false;
  const parsed = options as z.infer<typeof change.options>;
  if (!concerns(parsed, arrived) || !watches(parsed, arrived)) return false;
  return isTag(arrived.branch) || !parsed.importantFiles || matcher(parsed.importantFiles)(arrived.files);
}
