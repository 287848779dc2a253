import type { Announce } from '../../model/events.ts';
import type { Queue } from '../../queue/queue.ts';
import type { Configuration } from '../../sdk/catalog.ts';
import type { Problem } from '../../store/problems/problems.ts';
import type { CommitRange } from '../../store/problems/commit-ranges.ts';
import type { Store } from '../../store/store.ts';
import type { CommitDefinitions } from './commit-definitions.ts';
import { nextMove, type NextMove } from './next-move.ts';
import { referenceBuildOf, submitBisectionBuild } from './bisection-builds.ts';

type Tables = Pick<Store, 'builds' | 'buildsets' | 'commitRanges' | 'problems'>;

export interface RoundDeps {
  readonly store: Tables;
  readonly queue: Pick<Queue, 'cancelWaiting' | 'submit'>;
  readonly announce: Announce;
  configuration(): Configuration;
  isAvailable(worker: string): boolean;
  /** Called in the transaction that finds one commit to have caused these problems. */
  onCulprit(problems: readonly number[]): void;
}

interface RoundState {
  readonly commitRange: CommitRange;
  /** Whether builds of the last round are still queued or running. */
  readonly isBusy: boolean;
  /** Why the range's commits cannot be read. */
  readonly readError: string | undefined;
  readonly commitDefinitions: CommitDefinitions;
}

const MAX_AT_ONCE = 8;

/** Gives the problems of one commit range and builder their verdicts, or submits the builds that they need next. */
export function runRound(deps: RoundDeps, all: Problem[], state: RoundState): 'running' | 'over' {
  const { store, queue } = deps;
  const { commitRange, isBusy, readError, commitDefinitions } = state;
  const problems = all.filter(({ resolvedAt }) => resolvedAt === null);
  for (const { id } of all.filter((each) => !problems.includes(each)))
    store.problems.update(id, { bisection: 'stopped', note: 'The problem was resolved first.' });
  if (!problems[0]) return 'over';
  const reference = referenceBuildOf(store, problems[0]);
  if (readError || !reference) {
    const note = readError ?? 'The builds that failed have been deleted.';
    for (const { id } of problems) store.problems.update(id, { bisection: 'inconclusive', note });
    return 'over';
  }
  if (isBusy || !commitRange.isRead) return 'running';

  const capacity = capacityFor(deps, reference.builder);
  const moves = nextMoves(store, problems, commitRange, capacity);
  record(deps, moves);
  const wanted = [...new Set([...moves.values()].flatMap((each) => each.wanted))].slice(0, capacity);
  const candidates = commitDefinitions.take(commitRange.id, reference, wanted);
  for (const { isBuildable, ...commit } of candidates) {
    if (isBuildable) submitBisectionBuild(store, queue, reference, commitRange, commit);
    else
      for (const { id } of problems)
        store.problems.addBisectResult(id, null, { revision: commit.revision, outcome: 'unknown' });
  }
  // With no build to wait for, nothing else would start the next round.
  if (candidates.length > 0 && !candidates.some(({ isBuildable }) => isBuildable))
    return runRound(deps, all, state);
  return wanted.length > 0 ? 'running' : 'over';
}

/** How many builds to submit at once: one, or one for each idle worker. */
function capacityFor(deps: RoundDeps, builder: string): number {
  const busy = new Set(deps.store.builds.running().map(({ worker }) => worker));
  const workers = deps.configuration().farm.builders.get(builder)?.workers ?? [];
  const idle = workers.filter((worker) => !busy.has(worker) && deps.isAvailable(worker));
  return Math.min(Math.max(idle.length, 1), MAX_AT_ONCE);
}

function nextMoves(
  store: Tables,
  problems: Problem[],
  { id, bad }: CommitRange,
  capacity: number,
): Map<Problem, NextMove> {
  const commits = new Map(store.commitRanges.commits(id).map((commit) => [commit.revision, commit]));
  // One commit often breaks hundreds of tests, which then all have the same next move.
  const known = new Map<string, NextMove>();
  return new Map(
    problems.map((problem) => {
      const bisectResults = store.problems.bisectResults(problem.id);
      const key = JSON.stringify(bisectResults);
      const move = known.get(key) ?? nextMove({ commits, bad, bisectResults, capacity });
      known.set(key, move);
      return [problem, move];
    }),
  );
}

function record(deps: RoundDeps, moves: Map<Problem, NextMove>): void {
  const { store, announce } = deps;
  const solved: { id: number; culprit: string }[] = [];
  for (const [{ id, isListed }, { state, note, suspects }] of moves) {
    const culprit = (state === 'found' && suspects?.[0]) || null;
    store.problems.update(id, {
      bisection: state,
      note,
      culprit,
      suspects: suspects && JSON.stringify(suspects),
    });
    if (culprit && isListed) solved.push({ id, culprit });
  }
  for (const group of Map.groupBy(solved, ({ culprit }) => culprit).values()) {
    const ids = group.map(({ id }) => id);
    announce({ type: 'culprit', ids });
    deps.onCulprit(ids);
  }
}
