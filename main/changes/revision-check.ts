import { UserError } from '../errors/user-error.ts';
import type { Source } from '../model/buildset.ts';
import type { Caller } from '../model/caller.ts';
import type { Farm } from '../model/farm.ts';
import { isPullRequest } from '../model/source/pull-request.ts';
import type { Store } from '../store/store.ts';
import { isOnBranch, type NamedRepository } from './branch-check.ts';
import type { Repositories } from './repositories.ts';

export interface RevisionCheckDeps {
  readonly store: Pick<Store, 'changes' | 'settings'>;
  readonly repositories: Pick<Repositories, 'snapshot'>;
  readonly farm: () => Farm;
}

interface Requested {
  /** The repositories that the revision may be in. With none, it may be in any. */
  readonly repositories: readonly string[];
  readonly branch: string | null;
  readonly revision: string | null;
  /** What a branch of null stands for. A change with none counts as one to the default branch. */
  readonly unnamedBranch: 'default' | 'any';
}

interface Found {
  readonly repository: string;
  readonly revision: string;
  readonly isPublished: boolean;
}

/**
 * Schedulers and steps trust a build's branch, and the mirror also has the commits of tries, pull requests and forks.
 * So for all but administrators, the named branch or tag must hold the revision. Gives the revision that was checked,
 * which can no longer move, and its repository where a build might otherwise look for it in another.
 */
export async function checkRevision(
  deps: RevisionCheckDeps,
  { role }: Pick<Caller, 'role'>,
  requested: Requested,
): Promise<Omit<Source, 'branch'>> {
  const { branch, revision } = requested;
  if (role === 'admin') return { repository: null, revision };
  // A step may put the branch into a path.
  if (branch?.split(/[/\\]/).includes('..'))
    throw new UserError(
      'invalid',
      `${JSON.stringify(branch)} is no branch. A branch's name has no ".." in it.`,
    );
  const all = [...deps.repositories.snapshot()].map(([name, repository]) => {
    return { name, repository, type: deps.farm().repositories.get(name)?.type };
  });
  const candidates = all.filter(
    ({ name }) => requested.repositories.length === 0 || requested.repositories.includes(name),
  );
  // HEAD stands for the tip of whichever branch is asked for.
  if (revision === null || revision === 'HEAD' || candidates.length === 0)
    return { repository: null, revision };

  const answers = await Promise.allSettled(
    candidates.map((candidate) => find(deps.store, candidate, { ...requested, revision })),
  );
  const found = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
  const [first, ...others] = found.filter(({ isPublished }) => isPublished);
  if (!first) throw answers.map(errorOf).find(Boolean) ?? notOnBranch(requested);
  if (others.length === 0)
    return { repository: all.length > 1 ? first.repository : null, revision: first.revision };
  // The build may take it from any repository that has it.
  if (found.some(({ isPublished }) => !isPublished)) throw notOnBranch(requested);
  return { repository: null, revision: first.revision };
}

async function find(
  store: RevisionCheckDeps['store'],
  candidate: NamedRepository,
  requested: Requested & { revision: string },
): Promise<Found> {
  const { name, repository } = candidate;
  const { branch, revision } = await repository.resolve(requested);
  const isPublished = namesBranch(requested)
    ? await isOnBranch(store, candidate, { branch: requested.branch, revision })
    : (await repository.holdersOf(revision, branch)).length > 0;
  return { repository: name, revision, isPublished };
}

/** Whether the build would count as that of a branch. A pull request's does not. */
function namesBranch({ branch, unnamedBranch }: Requested): boolean {
  return branch === null ? unnamedBranch === 'default' : !isPullRequest(branch);
}

/** Why a repository could not be asked. That it lacks the revision is no error. */
function errorOf(answer: PromiseSettledResult<Found>): Error | undefined {
  const error = answer.status === 'rejected' ? (answer.reason as Error) : undefined;
  return error instanceof UserError && error.kind === 'missing' ? undefined : error;
}

function notOnBranch(requested: Requested): UserError {
  const subject = `The revision ${JSON.stringify(requested.revision)} is on no branch or tag`;
  const name =
    requested.branch === null
      ? "that is the repository's default"
      : `named ${JSON.stringify(requested.branch)}`;
  return new UserError(
    'forbidden',
    namesBranch(requested)
      ? `${subject} ${name}, so only an administrator may have it built as such. Push it first, or name the branch that holds it.`
      : `${subject}, so only an administrator may have it built. Push it first, or give a pull request as the branch.`,
  );
}
