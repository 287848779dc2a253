import { isOnBranch, type NamedRepository } from '../changes/branch-check.ts';
import type { Repositories } from '../changes/repositories.ts';
import { UserError } from '../errors/user-error.ts';
import type { Source } from '../model/buildset.ts';
import type { Caller } from '../model/caller.ts';
import { isPullRequest } from '../model/pull-request.ts';
import type { Store } from '../store/store.ts';
import type { Presenter } from './views/presenter.ts';

interface Deps {
  readonly store: Store;
  readonly presenter: Pick<Presenter, 'definitions'>;
  readonly repositories: Pick<Repositories, 'snapshot'>;
}

interface Asked {
  /** Those that the revision may be in. With none, it may be in any. */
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
export async function checkedSource(
  deps: Deps,
  { role }: Caller,
  asked: Asked,
): Promise<Omit<Source, 'branch'>> {
  const { branch, revision } = asked;
  if (role === 'admin') return { repository: null, revision };
  // A step may put the branch into a path.
  if (branch?.split(/[/\\]/).includes('..'))
    throw new UserError(
      'invalid',
      `${JSON.stringify(branch)} is no branch. A branch's name has no ".." in it.`,
    );
  const all = [...deps.repositories.snapshot()].map(([name, repository]) => {
    return { name, repository, type: deps.presenter.definitions.repositories.get(name)?.type };
  });
  const candidates = all.filter(
    ({ name }) => asked.repositories.length === 0 || asked.repositories.includes(name),
  );
  // HEAD stands for the tip of whichever branch is asked for.
  if (revision === null || revision === 'HEAD' || candidates.length === 0)
    return { repository: null, revision };

  const answers = await Promise.allSettled(
    candidates.map((candidate) => find(deps.store, candidate, { ...asked, revision })),
  );
  const found = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
  const [first, ...others] = found.filter(({ isPublished }) => isPublished);
  if (!first) throw answers.map(errorOf).find(Boolean) ?? refusalOf(asked);
  if (others.length === 0)
    return { repository: all.length > 1 ? first.repository : null, revision: first.revision };
  // The build may take it from any repository that has it.
  if (found.some(({ isPublished }) => !isPublished)) throw refusalOf(asked);
  return { repository: null, revision: first.revision };
}

async function find(
  store: Store,
  candidate: NamedRepository,
  asked: Asked & { revision: string },
): Promise<Found> {
  const { name, repository } = candidate;
  const { branch, revision } = await repository.resolve(asked);
  const isPublished = namesBranch(asked)
    ? await isOnBranch(store, candidate, { branch: asked.branch, revision })
    : (await repository.holdersOf(revision, branch)).length > 0;
  return { repository: name, revision, isPublished };
}

/** The build of a pull request passes for that of no branch. */
function namesBranch({ branch, unnamedBranch }: Asked): boolean {
  return branch === null ? unnamedBranch === 'default' : !isPullRequest(branch);
}

/** Why a repository could not be asked. That it lacks the revision is no error. */
function errorOf(answer: PromiseSettledResult<Found>): Error | undefined {
  const error = answer.status === 'rejected' ? (answer.reason as Error) : undefined;
  return error instanceof UserError && error.kind === 'missing' ? undefined : error;
}

function refusalOf(asked: Asked): UserError {
  const subject = `The revision ${JSON.stringify(asked.revision)} is on no branch or tag`;
  const name =
    asked.branch === null ? "that is the repository's default" : `named ${JSON.stringify(asked.branch)}`;
  return new UserError(
    'forbidden',
    namesBranch(asked)
      ? `${subject} ${name}, so only an administrator may have it built as such. Push it first, or name the branch that holds it.`
      : `${subject}, so only an administrator may have it built. Push it first, or give a pull request as the branch.`,
  );
}
