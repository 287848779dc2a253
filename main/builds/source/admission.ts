import { isOnBranch } from '../../changes/branch-check.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Source } from '../../model/buildset.ts';
import { isPullRequest, trustsPullRequests } from '../../model/source/pull-request.ts';
import { shortRevision } from '../../model/source/revision.ts';
import type { Repository, Revision } from '../../sdk/repository.ts';
import type { BuildSetup, WithStore } from '../context.ts';

// A set is marked untrusted by the ref that it asks for. These checks stop a pull request's commit that reaches a
// trusted build another way.

type Rules = Pick<BuildSetup, 'policy' | 'configuration'>;
export type AdmissionContext = Rules & WithStore<'changes' | 'settings'>;

function forbidsPullRequests({ policy, configuration: { farm } }: Rules, repository: string): boolean {
  const hasAny = farm.repositories.get(repository)?.pullRequests ?? false;
  return hasAny && policy.getsSecrets && !trustsPullRequests(farm, repository);
}

const REMEDY = 'To build a pull request, force the builder with its ref as the branch.';

export function admitBranch(context: Rules, repository: string, branch: string | null): void {
  if (!isPullRequest(branch)) return;
  if (!context.configuration.farm.repositories.get(repository)?.pullRequests)
    throw new UserError('invalid', `${branch} is a pull request. Set "pullRequests: true" on ${repository}.`);
  if (forbidsPullRequests(context, repository))
    throw new UserError(
      'forbidden',
      `This build may have secrets, so it cannot check out ${branch}. ${REMEDY}`,
    );
}

/**
 * Throws if the build may not use a revision that was asked for. Otherwise returns it, with the branch to record
 * for the build.
 */
export async function admitRevision(
  context: AdmissionContext,
  [name, repository]: [string, Repository],
  asked: Pick<Source, 'branch' | 'revision'>,
  found: Revision,
): Promise<Revision> {
  const { store, configuration } = context;
  const { revision } = found;
  await refuseUnpublished(context, [name, repository], revision);
  const type = configuration.farm.repositories.get(name)?.type;
  const isOn = (branch: string | null): Promise<boolean> =>
    isOnBranch(store, { name, type, repository }, { branch, revision });

  // The API checks what it is sent, but a change source only repeats what a mail or another server says.
  const routes = store.changes.routesOfCommit(name, asked);
  const isUnchecked =
    routes.length > 0 && routes.every((route) => route in configuration.catalog.changeSources);
  if (isUnchecked && !isPullRequest(asked.branch) && !(await isOn(asked.branch))) {
    throw new UserError(
      'forbidden',
      `A change source reported ${shortRevision(revision)} on ${asked.branch ?? 'the default branch'} of ${name}, which does not hold it.`,
    );
  }
  // The checkout step's `branch` option must not be recorded as the branch of a revision that is not on it.
  const isOffBranch = asked.branch === null && found.branch !== null && !(await isOn(found.branch));
  return isOffBranch ? { branch: null, revision } : found;
}

/** Refuses a revision that no branch or tag holds, since the mirror has the commits of pull requests too. */
async function refuseUnpublished(
  context: AdmissionContext,
  [name, repository]: [string, Repository],
  revision: string,
): Promise<void> {
  if (!forbidsPullRequests(context, name)) return;
  // A commit that was once reported on a branch counts, since the branch may have been rewritten.
  const wasOnBranch = context.store.changes.branchesOf(name, revision).some((each) => !isPullRequest(each));
  if (wasOnBranch || (await repository.holdersOf(revision)).length > 0) return;
  throw new UserError(
    'forbidden',
    `${revision.slice(0, 10)} is on no branch or tag of ${name}, and this build may have secrets. ${REMEDY}`,
  );
}
