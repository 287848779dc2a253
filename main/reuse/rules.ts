// Which builders, requests and builds take part in reuse. Each rule gives its reason, for the page of the build.
import { isDeepStrictEqual } from 'node:util';
import { trustLevelIn } from '../builds/trust-level.ts';
import type { BuildEnvironment } from '../model/build-environment.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import { levelsServing, policyOf } from '../model/policy.ts';
import { actsOutside, type Catalog, lookUp } from '../sdk/catalog.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import type { Store } from '../store/store.ts';
import { hasAllArtifacts } from './handed-on.ts';

type TrustStore = Parameters<typeof trustLevelIn>[0];

/** Why a builder's result depends on more than its inputs, or is not all that it is run for. */
export function whyNeverReused({ steps }: BuilderDefinition, catalog: Catalog): string | undefined {
  if (steps.flatMap(({ checksOut }) => checksOut).length !== 1)
    return 'Only a builder with exactly one checkout is reused.';
  for (const step of steps) {
    if (!Object.hasOwn(catalog.steps, step.type)) continue;
    if (actsOutside(catalog, step) || step.triggers.length > 0)
      return `The step ${step.name} acts outside its build, so it always runs.`;
    const type = lookUp(catalog.steps, step.type);
    if (type.readsOutside?.(type.options.parse(step.options)))
      return `The step ${step.name} takes files that are not among the inputs, so it always runs.`;
  }
  return undefined;
}

/** Why the requests of a set are built whatever their inputs. A triggered set follows the rule for its parent's set. */
export function whyAlwaysBuilt(
  store: Pick<Store, 'builds' | 'buildsets' | 'steps'>,
  buildset: Buildset,
): string | undefined {
  const { reusesResults, label } = policyOf(buildset);
  if (!reusesResults) return `It is ${label}, which always runs.`;
  if (buildset.rebuildOf !== null) return 'A rebuild always runs.';
  if (buildset.parentStep !== null) {
    const parent = store.builds.get(store.steps.get(buildset.parentStep).build);
    return whyAlwaysBuilt(store, store.buildsets.get(parent.buildset));
  }
  // A set with an owner was forced, unless it is a try, which asks only whether a patch passes.
  const isForced = buildset.clean || (buildset.owner !== null && buildset.patch === null);
  return isForced ? 'A forced build always runs.' : undefined;
}

/** Why a build that passed with the same key cannot answer a request of this set. */
export async function whyUnfit(
  store: TrustStore & Pick<Store, 'artifacts' | 'builds'>,
  earlier: Build,
  builder: BuilderDefinition,
  asking: Parameters<typeof trustLevelIn>[1],
): Promise<string | undefined> {
  if (!levelsServing(trustLevelIn(store, asking)).includes(trustLevelIn(store, earlier)))
    return 'it is less trusted';
  if (!builder.workers.includes(earlier.worker)) return `it ran on ${earlier.worker}`;
  const resolved = resolvedIn(store.builds.environment(earlier.id));
  const hasAny = !isDeepStrictEqual(resolved, resolvedIn({}));
  if (hasAny && !isDeepStrictEqual(resolved, resolvedIn(store.builds.lastEnvironment(builder) ?? {})))
    return 'it had other versions of its tools, or another image';
  return (await hasAllArtifacts(store, earlier.id)) ? undefined : 'its artifacts are gone';
}

function resolvedIn({ tools = {}, imageId, serviceImageIds = {} }: BuildEnvironment): object {
  return { tools, imageId, serviceImageIds };
}
