import { admitBranch, admitRevision } from '../builds/source/admission.ts';
import { repositoryFor } from '../builds/source/settle-revision.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import { type Catalog, lookUp } from '../sdk/catalog.ts';
import type { Repository, Revision } from '../sdk/repository.ts';
import type { CheckoutRequest } from '../sdk/step.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import type { ReuseDeps } from './deps.ts';

type Checkout = Pick<CheckoutRequest, 'repository' | 'branch'>;

export interface RequestedSource extends Revision {
  readonly name: string;
  readonly repository: Repository;
}

/** What the one checkout of a reusable builder asks for. */
export function checkoutOf({ steps, pipeline }: BuilderDefinition, catalog: Catalog): Checkout {
  const [checkout = {}] = steps.flatMap(({ type, options }) => {
    const stepType = lookUp(catalog.steps, type);
    return stepType.checksOut?.(stepType.options.parse(options)) ?? [];
  });
  return pipeline ? { ...checkout, repository: pipeline.repository } : checkout;
}

/**
 * Settles the revision that the checkout would, with the same checks, but without a build. Returns undefined if the
 * set is about another repository, since an earlier build would say nothing about that commit.
 */
export async function requestedSource(
  deps: ReuseDeps,
  buildset: Buildset,
  checkout: Checkout,
): Promise<RequestedSource | undefined> {
  const { store } = deps;
  const [name, repository] = repositoryFor(deps.repositories(), checkout);
  if ((buildset.repository ?? name) !== name || !repository.entriesOf) return undefined;
  const context = { store, policy: policyOf(buildset), configuration: deps.configuration() };
  const branch = buildset.branch ?? checkout.branch ?? null;
  admitBranch(context, name, branch);
  if (buildset.patch !== null) await repository.commitPatch(store.patches.get(buildset.patch), branch);

  const earlier = store.buildsets.settledRevision(buildset, name, branch);
  if (earlier) return { ...earlier, name, repository };
  const resolved = await repository.resolve({ branch, revision: buildset.revision });
  const isChosen = buildset.revision !== null && buildset.patch === null;
  const found = isChosen ? await admitRevision(context, [name, repository], buildset, resolved) : resolved;
  const settled = store.replayable(() => store.buildsets.settleRevision(buildset, name, branch, found));
  return { ...settled, name, repository };
}
