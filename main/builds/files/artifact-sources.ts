import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import { isPass } from '../../model/result.ts';
import type { ArtifactDownload } from '../../sdk/transfer.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { Buildset } from '../../store/queue/buildsets.ts';
import type { Store } from '../../store/store.ts';

type Tables = Pick<Store, 'builds' | 'buildsets' | 'requests' | 'steps'>;

const NONE = {
  parent: 'There is no parent build, since a trigger step did not start this one.',
  upstream: 'There is no upstream build, since a dependent scheduler did not start this one.',
  needs: 'This build needed no other. Give its builder "needs", and start it anew rather than rebuild it.',
};

/** The builds whose artifacts a build asks for. A rebuild has those of the build that it repeats. */
export function artifactSourcesOf(store: Tables, build: Build, { from, builder }: ArtifactDownload): Build[] {
  const builds = { parent: parentOf, upstream: upstreamOf, needs: neededBy }[from](store, build);
  if (builds.length === 0) throw new UserError('missing', NONE[from]);

  const chosen = builds.filter((each) => each.builder === (builder ?? each.builder));
  if (chosen.length > 0) return chosen;
  const builders = builds.map((each) => each.builder);
  throw new UserError(
    'missing',
    `Among the ${from === 'needs' ? 'needed' : from} builds, ${noSuch('builder', builder ?? '', builders)}`,
  );
}

/** The build set that a build was started for. For a rebuild, it is the set of the original build. */
function originalOf({ buildsets }: Tables, build: Build): Buildset {
  let set = buildsets.get(build.buildset);
  while (set.rebuildOf !== null) set = buildsets.get(set.rebuildOf);
  return set;
}

function neededBy({ requests, builds }: Tables, build: Build): Build[] {
  const own = requests.ofBuildset(build.buildset).find(({ builder }) => builder === build.builder);
  const answers = own ? requests.neededBy(own.id).flatMap((need) => need.build ?? need.reusedFrom ?? []) : [];
  return answers.map((id) => builds.get(id));
}

function parentOf(store: Tables, build: Build): Build[] {
  const { parentStep } = originalOf(store, build);
  return parentStep === null ? [] : [store.builds.get(store.steps.get(parentStep).build)];
}

/**
 * The passed builds of the set that a dependent scheduler followed. They are found by its requests, which leaves
 * out attempts that were retried.
 */
function upstreamOf(store: Tables, asking: Build): Build[] {
  const { buildsets, requests, builds } = store;
  const { parentStep, follows } = originalOf(store, asking);
  if (follows === null || parentStep !== null) return [];
  const followed = buildsets.get(follows);
  // A rebuild of only the failed builders relies on what the other builders had built before.
  const sets = followed.rebuildOf === null ? [follows] : [follows, ...buildsets.alike(followed)];
  const passed = sets
    .flatMap((set) => requests.ofBuildset(set))
    .flatMap(({ build, reusedFrom, result }) => {
      if (reusedFrom !== null) return builds.get(reusedFrom);
      const own = build !== null && result && isPass(result) ? builds.get(build) : undefined;
      return own && sets.includes(own.buildset) ? own : [];
    });
  return [...Map.groupBy(passed, ({ builder }) => builder).values()].flatMap((same) => same.slice(0, 1));
}
