import { UserError } from '../errors/user-error.ts';
import { isPullRequest } from '../model/source/pull-request.ts';
import type { Repository, Wanted } from '../sdk/repository.ts';

/**
 * Refuses a branch or a revision that none of the repositories has. A repository that is out of reach is assumed to
 * have it.
 */
export async function refuseUnknownSource(
  repositories: readonly Repository[],
  wanted: Wanted,
): Promise<void> {
  if ((wanted.branch ?? wanted.revision) === null || isPullRequest(wanted.branch)) return;
  const errors = await Promise.all(repositories.map((repository) => absenceFrom(repository, wanted)));
  const [first] = errors;
  if (first && errors.every(Boolean)) throw new UserError('invalid', first.message);
}

async function absenceFrom(
  repository: Repository,
  { branch, revision }: Wanted,
): Promise<UserError | undefined> {
  try {
    if (branch !== null) await repository.resolve({ branch, revision: null });
    if (revision !== null) await repository.resolve({ branch, revision });
    return undefined;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return error.kind === 'missing' || error.kind === 'invalid' ? error : undefined;
  }
}
