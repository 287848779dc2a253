import type { Decision } from '../arbiter/arbitrate.ts';
import type { Claim } from '../arbiter/claims.ts';
import { type Batch, byPlace } from '../merge.ts';
import type { Backlog } from './backlog.ts';
import type { Candidate } from './candidates.ts';
import type { Explainer } from './explain.ts';
import type { Lane } from './lane.ts';

export interface Waiting {
  readonly candidate: Candidate;
  reasons(): string[];
}

/** The last batch of a lane that the arbiter saw. The lane's batches from the index `rest` on wait for the same reasons. */
interface LaneTail {
  readonly waiting: Waiting;
  readonly rest: number;
}

/** Says why a lane waits, if the arbiter did not see it. */
type ExplainLane = (lane: Lane) => Waiting | undefined;

/** The requests and steps that a round left waiting, next first. */
export class Line {
  /** The steps that wait for their locks, by step id. */
  readonly steps = new Map<number, Waiting>();
  /** The batches that the arbiter saw, by their id. */
  readonly batches = new Map<number, Waiting>();
  /** For each lock, the steps and batches that it keeps waiting or that have a place in its line. */
  private readonly locks = new Map<string, Set<Waiting>>();
  private readonly counts = new Map<string, number>();
  private readonly tails = new Map<Lane, LaneTail>();

  constructor(
    private readonly backlog?: Pick<Backlog, 'find' | 'lanes'>,
    private readonly explainLane?: ExplainLane,
  ) {}

  static after(
    { waits, places }: Decision,
    candidateOf: (claim: Claim) => Candidate,
    explainer: Explainer,
    backlog: Backlog,
    explainLane: ExplainLane,
  ): Line {
    const line = new Line(backlog, explainLane);
    for (const wait of waits) {
      const { claim, obstacles } = wait;
      const waiting = { candidate: candidateOf(claim), reasons: () => explainer.reasons(wait) };
      const hasPlace = places.get(claim.id)?.some(({ kind }) => kind === 'lock');
      const shares = (hasPlace ? claim.options.map((option) => option.shares) : obstacles).flat();
      line.add(
        waiting,
        shares.flatMap(({ resource }) => (resource.kind === 'lock' ? resource.name : [])),
      );
    }
    for (const [lock, waiters] of line.locks) {
      const tails = [...line.tails].filter(([, { waiting }]) => waiters.has(waiting));
      const behind = tails.reduce((sum, [{ batches }, { rest }]) => sum + batches.length - rest, 0);
      line.counts.set(lock, waiters.size + behind);
    }
    return line;
  }

  ofRequest(id: number): Waiting | undefined {
    const { batch, lane } = this.backlog?.find(id) ?? {};
    if (!batch || !lane) return undefined;
    this.include(lane);
    const tail = this.tails.get(lane);
    return this.batches.get(batch.id) ?? (tail && follower(tail.waiting, batch));
  }

  /** Why a queued request has not started. */
  reasonsFor(id: number): string[] {
    // No round runs until there is a good configuration.
    return this.backlog ? (this.ofRequest(id)?.reasons() ?? []) : ['farm.yaml has errors'];
  }

  /** The ids of the requests of the first `count` batches. */
  firstRequests(count: number): number[] {
    for (const lane of this.backlog?.lanes.values() ?? []) this.include(lane);
    return this.first(count, this.batches.values()).flatMap(({ candidate }) =>
      candidate.kind === 'batch' ? candidate.batch.members.map(({ request }) => request.id) : [],
    );
  }

  firstWaiters(lock: string, count: number): Waiting[] {
    return this.first(count, this.locks.get(lock) ?? []);
  }

  countWaiters(lock: string): number {
    return this.counts.get(lock) ?? 0;
  }

  /** The names of the locks whose waiters have changed since an earlier line. */
  locksChangedSince(earlier: Line): string[] {
    const waiters = (line: Line, name: string): string =>
      [
        line.countWaiters(name),
        ...Array.from(line.locks.get(name) ?? [], (it) => it.candidate.claim.id),
      ].join();
    const names = new Set([...this.locks.keys(), ...earlier.locks.keys()]);
    return [...names].filter((name) => waiters(this, name) !== waiters(earlier, name));
  }

  /** A lane that the arbiter did not see joins the line when somebody asks about it. */
  private include(lane: Lane): void {
    const waiting = this.tails.has(lane) ? undefined : this.explainLane?.(lane);
    if (waiting) this.add(waiting, []);
  }

  private add(waiting: Waiting, locks: readonly string[]): void {
    const { candidate } = waiting;
    if (candidate.kind === 'step') this.steps.set(candidate.lockRequest.step.id, waiting);
    else {
      this.batches.set(candidate.batch.id, waiting);
      this.tails.set(candidate.lane, { waiting, rest: candidate.lane.placeOf(candidate.batch) + 1 });
    }
    for (const lock of locks) this.locks.set(lock, (this.locks.get(lock) ?? new Set<Waiting>()).add(waiting));
  }

  /** The first `count` waiters, among those that the arbiter saw and the batches behind them in their lanes. */
  private first(count: number, seen: Iterable<Waiting>): Waiting[] {
    const all = [...seen].flatMap((waiting) => {
      const { candidate } = waiting;
      const tail = candidate.kind === 'batch' ? this.tails.get(candidate.lane) : undefined;
      if (candidate.kind === 'step' || tail?.waiting !== waiting) return waiting;
      const rest = candidate.lane.batches.slice(tail.rest, tail.rest + count);
      return [waiting, ...rest.map((batch) => follower(waiting, batch))];
    });
    return all.sort((a, b) => byPlace(placeOf(a.candidate), placeOf(b.candidate))).slice(0, count);
  }
}

function follower(waiting: Waiting, batch: Batch): Waiting {
  const { candidate } = waiting;
  return candidate.kind === 'batch' ? { ...waiting, candidate: { ...candidate, batch } } : waiting;
}

/** A waiter's place, in the arbiter's order: at the same rank, steps come first. */
function placeOf(candidate: Candidate): Pick<Batch, 'rank' | 'id'> {
  return candidate.kind === 'batch' ? candidate.batch : { rank: candidate.lockRequest.rank, id: 0 };
}
