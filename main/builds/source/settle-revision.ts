import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Repository, Revision, Wanted } from '../../sdk/repository.ts';
import type { CheckoutRequest } from '../../sdk/step.ts';
import type { Buildset } from '../../store/queue/buildsets.ts';
import type { BuildSetup, WithStore } from '../context.ts';
import { type AdmissionContext, admitBranch, admitRevision } from './admission.ts';

export type SourceContext = BuildSetup &
  AdmissionContext &
  WithStore<'builds' | 'buildsets' | 'patches' | 'transaction'> & {
    /** The repositories as they were configured when the build started. */
    readonly repositories: ReadonlyMap<string, Repository>;
    readonly shutdown: AbortSignal;
    /** Called with the revision that a checkout has found, before it is recorded. */
    onResolved(repository: string, found: Revision, isLatest: boolean): Promise<void>;
    /** Called inside the transaction that records the build's revision. */
    onCheckedOut(build: number): void;
  };

export function repositoryFor(
  repositories: ReadonlyMap<string, Repository>,
  request: Pick<CheckoutRequest, 'repository'>,
): [string, Repository] {
  const name = request.repository ?? [...repositories.keys()][0] ?? '';
  const repository = repositories.get(name);
  if (!repository) throw new UserError('invalid', noSuch('repository', name, repositories.keys()));
  return [name, repository];
}

/**
 * Settles the revision to check out. The first builder of a set to ask decides for all of them, and for
 * the sets that it triggers or that depend on it.
 */
export async function settleRevision(context: SourceContext, request: CheckoutRequest): Promise<Revision> {
  const { store, shutdown } = context;
  const [name, repository] = repositoryFor(context.repositories, request);
  const build = store.builds.get(context.build.id);
  const buildset = store.buildsets.get(build.buildset);

  // The build's branch and revision belong to one repository: the set's, or else the first checked out.
  const isOwn = (build.repository ?? name) === name;
  const branch = (isOwn ? buildset.branch : null) ?? request.branch ?? null;
  admitBranch(context, name, branch);
  const patch = isOwn && buildset.patch !== null ? store.patches.get(buildset.patch) : undefined;
  if (patch) await repository.commitPatch(patch, branch);
  const earlier = store.buildsets.settledRevision(buildset, name, branch);
  const asked = isOwn ? buildset.revision : null;
  const isFixed = patch !== undefined || context.policy.hasFixedRevisions;
  const apart = revisionApart(buildset, asked, Boolean(request.alwaysUseLatest) && !isFixed);
  const isOpen = isOwn && !earlier && !apart && !buildset.exact;
  const lastChange = isOpen ? lastChangeOf(context, buildset) : undefined;
  const wanted = { branch, revision: asked, lastChange, ...earlier, ...apart };
  // Even a settled revision is looked up, since the mirror may have been deleted or have new tags.
  const resolved = await repository.resolve(wanted);
  const isChosen = wanted.revision !== null && resolved.revision !== earlier?.revision;
  const found =
    isChosen && !isFixed ? await admitRevision(context, [name, repository], buildset, resolved) : resolved;
  if (context.policy.belongsToRef) await context.onResolved(name, found, wanted.revision === null);
  shutdown.throwIfAborted();

  return store.transaction(() => {
    const settled = apart ? found : store.buildsets.settleRevision(buildset, name, branch, found);
    // A second checkout of another repository or branch, such as gh-pages, does not change the build's own
    // revision.
    const isOtherBranch = build.branch !== null && build.revision !== null && settled.branch !== build.branch;
    if (!isOwn || isOtherBranch) return settled;
    store.builds.update(build, { repository: name, ...settled });
    if (settled.revision !== build.revision) context.onCheckedOut(build.id);
    return settled;
  });
}

function lastChangeOf(
  { store, build, configuration }: BuildSetup & WithStore<'changes'>,
  buildset: Buildset,
): Wanted['lastChange'] {
  const { lastCommittedAt } = store.changes.ofBuild(build.id);
  if (lastCommittedAt === null) return undefined;
  const { options = {} } = configuration.farm.schedulers.get(buildset.scheduler ?? '') ?? {};
  const { treeStableTimer = 0 } = options as { treeStableTimer?: number };
  return { committedAt: lastCommittedAt, quietSeconds: treeStableTimer };
}

/**
 * The revision for a checkout that is independent of its build set, or undefined for one that shares the set's
 * revision. A null revision means the latest.
 */
function revisionApart(
  { parentStep, sameSourceAs }: Buildset,
  asked: string | null,
  wantsLatest: boolean,
): { revision: string | null } | undefined {
  if (wantsLatest) return { revision: null };
  // A child is handed its parent's revision, and the parent may have taken the latest.
  return parentStep !== null && sameSourceAs !== null && asked !== null ? { revision: asked } : undefined;
}
