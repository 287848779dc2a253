import type { Repository, Revision } from '../sdk/repository.ts';
import type { Store } from '../store/store.ts';
import { stateOfPoller } from './poller-state.ts';

/** A repository, with its name and type in `farm.yaml`. */
export interface NamedRepository {
  readonly name: string;
  readonly type: string | undefined;
  readonly repository: Repository;
}

/**
 * Whether a branch or tag holds a revision. It is enough that a poll found it there, since the branch may have
 * been rewritten or deleted after the commit was reported. No branch means the default one.
 */
export async function isOnBranch(
  store: Pick<Store, 'changes' | 'settings'>,
  { name, type, repository }: NamedRepository,
  { branch: named, revision }: Revision,
): Promise<boolean> {
  const branch = named ?? stateOfPoller(store, name).get()?.defaultBranch ?? null;
  const wasPolled = store.changes.routesOfCommit(name, { branch, revision }).some((route) => route === type);
  return wasPolled || repository.holds({ branch, revision });
}
