import { isPass } from '../../model/result.ts';
import { buildsAtOrBefore, type EarlierBuildsStore } from '../../problems/earlier-builds.ts';
import type { Build } from '../../store/builds/builds.ts';
import { lineCountsOf } from '../../store/builds/coverage.ts';
import type { Store } from '../../store/store.ts';

const BUILDS_WITHOUT_SOURCE = 50;

/**
 * The build whose coverage this one's is compared with: that of the nearest ancestor of its commit, which for a try may
 * be its base. For a builder with no source, it is the latest earlier build.
 */
export function baselineOf(
  store: EarlierBuildsStore & Pick<Store, 'trends'>,
  build: Build,
  baseOfTry: string | undefined,
): Build | undefined {
  const { builder, number, revision } = build;
  const earlier =
    revision === null
      ? store.trends
          .verdicts({ builder }, { before: number, limit: BUILDS_WITHOUT_SOURCE })
          .map(({ id }) => store.builds.get(id))
      : buildsAtOrBefore(store, { ...build, revision: baseOfTry ?? revision }).filter(
          (each) => each.revision !== revision,
        );
  // A build that was stopped may have only a part of its coverage.
  return earlier.find(
    (each) => lineCountsOf(each) && each.result && (isPass(each.result) || each.result === 'failure'),
  );
}
