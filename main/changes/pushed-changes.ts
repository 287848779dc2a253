import type { Clock } from '../concurrency/clock.ts';
import { missingEntry } from '../errors/missing-entry.ts';
import { UserError } from '../errors/user-error.ts';
import type { Caller } from '../model/caller.ts';
import type { NewChange } from '../model/source/change.ts';
import type { Farm, RepositoryDefinition } from '../model/farm.ts';
import { type Intake, PUSHED, receive, type Received } from './intake.ts';
import { underPrefix } from './prefix.ts';
import { checkRevision, type RevisionCheckDeps } from './revision-check.ts';

export interface PushDeps extends RevisionCheckDeps {
  readonly store: Intake['store'];
  readonly clock: Clock;
  readonly config: { readonly loadedAt: number | null; readonly pending: object | null };
  readonly submitChanges: Intake['submit'];
}

interface PushedCommit extends Pick<NewChange, 'who' | 'files' | 'comments'> {
  readonly revision?: string | null;
  readonly branch?: string | null;
  readonly category?: string | null;
  /** When it was committed, as an ISO time. */
  readonly when?: string;
}

interface Push {
  /** May be left out when the farm has only one repository. */
  readonly repository?: string | null;
  /** Oldest first. */
  readonly changes: readonly PushedCommit[];
}

/** Takes in the commits that `sendchange` or a hook reports. Those outside the repository's prefix are left out. */
export async function receivePush(deps: PushDeps, caller: Caller, push: Push): Promise<Received[]> {
  const { store, clock, config } = deps;
  // No scheduler would hear of the changes, and their sender would think that they are being built.
  if (config.loadedAt === null) {
    const awaited = config.pending ? 'farm.yaml is applied' : 'the errors in farm.yaml are fixed';
    throw new UserError('conflict', `The farm takes no changes until ${awaited}.`);
  }
  const repository = repositoryOf(push, deps.farm());
  const commits = push.changes.flatMap((commit) => underPrefix(commit, repository?.prefix) ?? []);

  const changes: NewChange[] = [];
  for (const { when, ...commit } of commits) {
    // Git gives its hooks the whole name of a ref.
    const branch = commit.branch?.replace(/^refs\/heads\//, '') || null;
    const checked = await checkRevision(deps, caller, {
      repositories: repository ? [repository.name] : [],
      branch,
      revision: commit.revision || null,
      unnamedBranch: 'default',
    });
    changes.push({
      ...commit,
      repository: repository?.name ?? checked.repository,
      revision: checked.revision,
      branch,
      onDefaultBranch: branch === null,
      category: commit.category || (repository?.category ?? null),
      committedAt: when ? Date.parse(when) : clock.now(),
    });
  }
  return receive({ store, submit: deps.submitChanges }, PUSHED, changes);
}

function repositoryOf({ repository: name }: Push, { repositories }: Farm): RepositoryDefinition | undefined {
  if (!name) return repositories.size === 1 ? [...repositories.values()][0] : undefined;
  const repository = repositories.get(name);
  if (!repository) throw missingEntry('repository', name, repositories.keys());
  return repository;
}
