import type { FinishedBuild } from '../sdk/report.ts';
import type { Reuse } from '../store/queue/input-keys.ts';
import type { Store } from '../store/store.ts';
import { describeChanges, describeFinished, type ReportStore } from './describe-build.ts';

/** The earlier build, as a report about the source and the build set that it answers for. */
export function describeReused(
  store: ReportStore & Pick<Store, 'verdicts'>,
  { earlier, buildset, repository, branch, revision }: Reuse,
  farmUrl: string,
): FinishedBuild {
  const ids = store.buildsets.changeIds(buildset.id);
  const changes = describeChanges(store, ids);
  const before = store.verdicts.lastNewestFor(earlier.builder, { repository, name: branch ?? '' });
  return {
    ...describeFinished(store, earlier, farmUrl),
    ...{ repository, branch, revision, changes },
    isReused: true,
    text: 'It is reused, since the inputs are the same.',
    buildsets: [buildset.id],
    reason: buildset.reason,
    try: buildset.kind === 'try',
    untrusted: buildset.trust === 'untrusted',
    blame: [...new Set(changes.map(({ who }) => who))],
    owners: buildset.owner ? [buildset.owner] : [],
    changeCount: ids.length,
    previousResult: before?.result ?? null,
  };
}
