import type { Announce } from '../../model/events.ts';
import type { Queue } from '../../queue/queue.ts';
import type { Configuration } from '../../sdk/catalog.ts';
import type { Problem } from '../../store/problems/problems.ts';
import type { Span } from '../../store/problems/spans.ts';
import type { Store } from '../../store/store.ts';
import { plan, type NextMove } from './plan.ts';
import { modelOf, submitBisectionBuild } from './probes.ts';

export interface RoundDeps {
  readonly store: Store;
  readonly queue: Queue;
  readonly announce: Announce;
  configuration(): Configuration;
  isAvailable(worker: string): boolean;
  /** Called in the transaction that finds one commit to have caused these problems. */
  onCulprit(problems: readonly number[]): void;
}

interface Situation {
  readonly span: Span;
  /** Whether probes of the last round are still queued or running. */
  readonly isBusy: boolean;
  /** Why the span's commits cannot be read. */
  readonly fault: string | undefined;
}

const MAX_AT_ONCE = 8;

/** Gives the problems of one span and builder their verdicts, or submits the builds that they need next. */
export function playRound(deps: RoundDeps, all: Problem[], situation: Situation): 'running' | 'over' {
  const { store, queue } = deps;
  const { span, isBusy, fault } = situation;
  const problems = all.filter(({ resolvedAt }) => resolvedAt === null);
  for (const { id } of all.filter((each) => !problems.includes(each)))
    store.problems.update(id, { bisection: 'stopped', note: 'The problem was resolved first.' });
  if (!problems[0]) return 'over';
  const model = modelOf(store, problems[0]);
  if (fault || !model) {
    const note = fault ?? 'The builds that failed have been deleted.';
    for (const { id } of problems) store.problems.update(id, { bisection: 'inconclusive', note });
    return 'over';
  }
  if (isBusy || !span.isRead) return 'running';

  const room = roomFor(deps, model.builder);
  const plans = planEach(store, problems, span, room);
  record(deps, plans);
  const wanted = [...new Set([...plans.values()].flatMap((each) => each.wanted))].slice(0, room);
  for (const revision of wanted) submitBisectionBuild(store, queue, model, span, revision);
  return wanted.length > 0 ? 'running' : 'over';
}

/** One build, or one for each idle worker. */
function roomFor(deps: RoundDeps, builder: string): number {
  const busy = new Set(deps.store.builds.running().map(({ worker }) => worker));
  const workers = deps.configuration().farm.builders.get(builder)?.workers ?? [];
  const idle = workers.filter((worker) => !busy.has(worker) && deps.isAvailable(worker));
  return Math.min(Math.max(idle.length, 1), MAX_AT_ONCE);
}

function planEach(
  store: Store,
  problems: Problem[],
  { id, bad }: Span,
  room: number,
): Map<Problem, NextMove> {
  const commits = new Map(store.spans.commits(id).map((commit) => [commit.revision, commit]));
  // One commit often breaks hundreds of tests, which then all have the same plan.
  const known = new Map<string, NextMove>();
  return new Map(
    problems.map((problem) => {
      const bisectResults = store.problems.bisectResults(problem.id);
      const key = JSON.stringify(bisectResults);
      const planned = known.get(key) ?? plan({ commits, bad, bisectResults, room });
      known.set(key, planned);
      return [problem, planned];
    }),
  );
}

function record(deps: RoundDeps, plans: Map<Problem, NextMove>): void {
  const { store, announce } = deps;
  const solved: { id: number; culprit: string }[] = [];
  for (const [{ id }, { state, note, suspects }] of plans) {
    const culprit = (state === 'found' && suspects?.[0]) || null;
    store.problems.update(id, {
      bisection: state,
      note,
      culprit,
      suspects: suspects && JSON.stringify(suspects),
    });
    if (culprit) solved.push({ id, culprit });
  }
  for (const group of Map.groupBy(solved, ({ culprit }) => culprit).values()) {
    const ids = group.map(({ id }) => id);
    announce({ type: 'culprit', ids });
    deps.onCulprit(ids);
  }
}
