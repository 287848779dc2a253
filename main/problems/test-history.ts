import type { TestName } from '../model/findings.ts';
import { policyOf } from '../model/policy.ts';
import { toTime } from '../model/views/fields.ts';
import type { TestHistoryView } from '../model/views/results/problem.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Store } from '../store/store.ts';
import { presentMute } from './present.ts';

type Tables = Pick<Store, 'builds' | 'commits' | 'findings' | 'flakes' | 'mutes'>;

type Run = TestHistoryView['runs'][number];

const BUILDS = 100;

export function testHistory(store: Tables, builder: string, test: TestName, now: number): TestHistoryView {
  const { runs, ...record } = testRecord(store, builder, test, now);
  return { ...record, runs: runs.map((run) => ({ ...run, subject: store.commits.subjectOf(run) })) };
}

/** A test's history without the subjects of its commits, which cost a query each. */
export function testRecord(
  store: Tables,
  builder: string,
  test: TestName,
  now: number,
): Omit<TestHistoryView, 'runs'> & { runs: Omit<Run, 'subject'>[] } {
  const runs = historyOf(store, builder).flatMap(
    ({ id, number, repository, branch, revision, startedAt }) => {
      const run = store.findings.named(id, test);
      if (!run) return [];
      const { status, message, durationMs } = run;
      return {
        number,
        repository,
        branch,
        revision,
        startedAt: toTime(startedAt),
        status,
        message,
        durationMs,
      };
    },
  );
  const mute = store.mutes.of(builder, test, now);
  return {
    ...{ builder, suite: test.suite, name: test.name, runs },
    flaky: store.flakes.isFlaky(builder, test, now),
    flipRate: flipRateOf(runs),
    mute: mute ? presentMute(mute) : null,
  };
}

/** A bisection build counts only if it repeats the build before it, since the others jump about in history. */
function historyOf({ builds }: Tables, builder: string): Build[] {
  const all = builds.ofBuilder(builder, { before: Number.MAX_SAFE_INTEGER, limit: BUILDS });
  return all.filter((build, index) => {
    const { inTestHistory } = policyOf(build);
    if (inTestHistory !== 'ifRepeat') return inTestHistory === 'always';
    const before = all[index + 1];
    return before?.revision === build.revision && policyOf(before).inTestHistory === 'always';
  });
}

/** A test that is broken on one branch does not flip each time that the builder changes branch. */
export function flipRateOf(runs: readonly Pick<Run, 'branch' | 'status'>[]): number {
  const decided = runs.filter(({ status }) => status !== 'skipped');
  const flips = [...Map.groupBy(decided, ({ branch }) => branch).values()].flatMap((ofBranch) =>
    ofBranch.slice(1).map(({ status }, index) => status !== ofBranch[index]?.status),
  );
  return flips.length === 0 ? 0 : flips.filter(Boolean).length / flips.length;
}
