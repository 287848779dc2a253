import { subjectInWords } from '../model/problem.ts';
import { referenceBuildOf } from '../problems/bisection/bisection-builds.ts';
import { bisectedFor } from '../problems/bisection/shared-bisection.ts';
import { type ReportEvent } from '../sdk/report.ts';
import type { Store } from '../store/store.ts';
import { clip } from '../text/clip.ts';
import { describeStarted, type ReportStore } from './describe-build.ts';
import { problemUrl } from './links.ts';

export type CulpritStore = ReportStore & Pick<Store, 'problems' | 'commitRanges'>;

const MAX_BROKEN = 20;
const MAX_TEXT = 500;

/** The event for problems that share a builder and a culprit. */
export function describeCulprit(
  store: CulpritStore,
  ids: readonly number[],
  farmUrl: string,
): ReportEvent | undefined {
  const problems = ids.slice(0, MAX_BROKEN).map((id) => store.problems.get(id));
  const [first] = problems;
  if (!first?.culprit || first.commitRange === null) return undefined;
  const [commit] = store.commitRanges.commits(first.commitRange, [first.culprit]);
  const build = referenceBuildOf(store, first);
  if (!commit || !build) return undefined;

  const { revision, who, summary } = commit;
  const broken = problems.map((problem) => ({
    name: clip(subjectInWords(problem), MAX_TEXT),
    message: clip(problem.message, MAX_TEXT),
  }));
  const sharing = problems.flatMap((problem) =>
    store.problems.openElsewhere(problem).filter((other) => bisectedFor(store, other).id === problem.id),
  );
  const otherBuilders = [...new Set(sharing.map(({ builder }) => builder))];
  const url = problemUrl(farmUrl, first.id);
  return {
    kind: 'culprit',
    build: { ...describeStarted(store, build, farmUrl), blame: [who], owners: [] },
    culprit: { revision, who, summary, url, broken, brokenCount: ids.length, otherBuilders },
  };
}
