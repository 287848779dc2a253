import { Rounds } from '../../concurrency/rounds.ts';
import { buildLabel } from '../../model/build-label.ts';
import type { Announce } from '../../model/events.ts';
import type { Build } from '../../store/builds/builds.ts';
import { arbitrate } from '../arbiter/arbitrate.ts';
import type { Claim, Option, ArbiterInput } from '../arbiter/claims.ts';
import { type Forecast, forecast } from '../arbiter/forecast.ts';
import { Ledger } from '../arbiter/ledger.ts';
import { byPlace } from '../merge.ts';
import type { StepLocks } from '../step-locks.ts';
import type { Vacancies } from '../vacancies.ts';
import { Backlog, type HoldsBack } from './backlog.ts';
import { type Candidate, laneCandidates, stepCandidate } from './candidates.ts';
import { Explainer } from './explain.ts';
import { frontLanes } from './front-lanes.ts';
import { Joins } from './joins.ts';
import type { Lane } from './lane.ts';
import { Line, type Waiting } from './line.ts';
import { limitIn } from './lock-shares.ts';
import { Offers } from './offers.ts';
import { recordBuild } from './record-build.ts';
import { takeSnapshot, type DispatchDeps } from './snapshot.ts';

export interface DispatcherDeps extends DispatchDeps {
  readonly announce: Announce;
  readonly holdsBack: HoldsBack;
  readonly stepLocks: Pick<StepLocks, 'waiting'>;
  readonly vacancies: Pick<Vacancies, 'all'>;
  /** Called when a machine joins a build that has a split step. */
  readonly onJoined: (machine: string) => void;
  /** Runs a build that has just been recorded, or, given an error, ends it at once. */
  start(build: Build, error?: string): void;
  /** Called after each round, with how many more instances each on-demand worker could keep busy. */
  onDemand(demand: Forecast['demand']): void;
}

/** Starting a build takes a few milliseconds, so hundreds of starts in one round would block the process. */
const STARTS_PER_ROUND = 4;

/** Gives queued requests and waiting steps to the arbiter, and carries out what it decides. */
export class Dispatcher {
  private backlog: Backlog | undefined;
  private readonly offers = new Offers();
  private places: ArbiterInput['places'] = new Map();
  private waiting = new Line();
  private hasPutOff = false;
  private readonly rounds = new Rounds(() => this.runRound());
  private readonly onDecided: (() => void)[] = [];

  constructor(private readonly deps: DispatcherDeps) {}

  open(): void {
    this.rounds.open();
  }

  close(): void {
    this.rounds.close();
    this.notifyDecided();
  }

  /** Call this after anything that may let a build or a step start. Several calls lead to a single round. */
  wake(): void {
    this.rounds.wake();
  }

  /** The requests and steps that the last round left waiting. */
  line(): Line {
    return this.waiting;
  }

  /** Resolves once the round that is due, if one is, has made its decisions. It starts no round itself. */
  settled(): Promise<void> {
    if (!this.rounds.isDue) return Promise.resolve();
    return new Promise((resolve) => this.onDecided.push(resolve));
  }

  /**
   * An up-to-date line, for an event that says why a request waits. While starts are being put off, no extra round
   * is run, since that would exceed `STARTS_PER_ROUND` in one turn.
   */
  freshLine(): Line {
    return this.hasPutOff ? this.waiting : this.flush();
  }

  /** Runs the round that is due now, and not later in this turn. */
  flush(): Line {
    this.rounds.flush();
    return this.waiting;
  }

  /** Decisions wait until the whole queue has been read, or a later request might go first, or miss a merge. */
  private runRound(): void {
    const { store, queue, log } = this.deps;
    const configuration = this.deps.configuration();
    if (this.backlog?.configuration !== configuration)
      this.backlog = new Backlog(store, configuration, log, this.deps.holdsBack);
    queue.cancelMoreOrphans();
    if (!this.backlog.refresh()) {
      this.wake();
      return;
    }
    // Callers that wait for the round resume only after it, and must resume even if the round throws.
    this.notifyDecided();
    this.dispatch(this.backlog);
  }

  private notifyDecided(): void {
    for (const resolve of this.onDecided.splice(0)) resolve();
  }

  private dispatch(backlog: Backlog): void {
    const { store } = this.deps;
    const snapshot = takeSnapshot(this.deps);
    const front = frontLanes(snapshot, backlog.lanes.values(), this.places);
    const batches = front.flatMap((lane) => laneCandidates(snapshot, lane, this.offers));
    const candidates = [
      ...this.deps.stepLocks.waiting().map((lockRequest) => stepCandidate(snapshot, lockRequest)),
      ...batches.sort((a, b) => byPlace(a.batch, b.batch)),
    ];
    const byClaim = new Map(candidates.map((candidate) => [candidate.claim, candidate]));
    const candidateOf = (claim: Claim): Candidate => byClaim.get(claim) as Candidate;
    const labelOf = (id: number): string => buildLabel(store.builds.get(id));

    const joins = new Joins(this.deps, snapshot, this.deps.vacancies.all());
    const claims = candidates.filter(({ error }) => error === undefined).map(({ claim }) => claim);
    const input: ArbiterInput = {
      claims: [...claims, ...joins.claims],
      held: snapshot.holdings,
      parents: snapshot.parents,
      places: this.places,
      limitOf: (resource) => limitIn(snapshot.farm, resource),
    };
    const whole = arbitrate(input);
    const prediction = forecast(input, whole, (worker) => snapshot.capacityOf(worker)?.headroom ?? 0);
    const decision = joins.settle(whole, this.deps.onJoined);
    this.places = decision.places;
    const putOff = new Set(
      decision.grants.filter(({ claim }) => candidateOf(claim).kind === 'batch').slice(STARTS_PER_ROUND),
    );
    for (const grant of decision.grants)
      if (!putOff.has(grant)) this.grant(candidateOf(grant.claim), grant.option);
    this.hasPutOff = putOff.size > 0;
    if (this.hasPutOff) this.wake();
    const waits = [...Array.from(putOff, ({ claim }) => ({ claim, obstacles: [] })), ...decision.waits];
    const after = whole.grants.length > 0 ? takeSnapshot(this.deps) : snapshot;
    const explainer = new Explainer(after, candidateOf, labelOf, prediction);
    for (const candidate of candidates) if (candidate.error) this.refuse(candidate, candidate.error);
    for (const deadlock of decision.deadlocks) {
      this.refuse(candidateOf(deadlock.victim), explainer.deadlock(deadlock));
    }
    const seen = new Set(front);
    const ledger = new Ledger((resource) => input.limitOf(resource), after.holdings);
    const explainLane = (lane: Lane): Waiting | undefined => {
      const [candidate] = seen.has(lane) ? [] : laneCandidates(after, lane, this.offers);
      if (!candidate) return undefined;
      const { claim } = candidate;
      byClaim.set(claim, candidate);
      const obstacles = claim.options.map(({ shares }) => ledger.obstacles(shares));
      return { candidate, reasons: () => explainer.reasons({ claim, obstacles }) };
    };
    this.record(Line.after({ ...decision, waits }, candidateOf, explainer, backlog, explainLane));
    this.deps.onDemand(prediction.demand);
  }

  private record(line: Line): void {
    const { store, clock, announce } = this.deps;
    for (const name of line.locksChangedSince(this.waiting)) announce({ type: 'lock', name });
    this.waiting = line;
    for (const [id, waiting] of line.steps) {
      const step = store.steps.get(id);
      const waitedFor = waiting.reasons().join('; ');
      const text = `waiting for ${waitedFor}`;
      if (text !== step.text)
        store.steps.update(step.id, { text, waitedFor, waitingSince: step.waitingSince ?? clock.now() });
    }
  }

  private grant(candidate: Candidate, option: Option): void {
    if (candidate.kind === 'batch') {
      const waited = this.waiting.batches.get(candidate.batch.id);
      this.deps.start(recordBuild(this.deps, candidate.batch, option, waited?.reasons().join('; ')));
      return;
    }
    const { lockRequest } = candidate;
    this.deps.heldLocks.take({ build: lockRequest.build.id, step: lockRequest.step.id, ...option });
    lockRequest.grant();
  }

  /** A request that can never start becomes a build that says why, which is where people will look. */
  private refuse(candidate: Candidate, reason: string): void {
    this.deps.log.warn(reason);
    if (candidate.kind === 'step') {
      candidate.lockRequest.refuse(reason);
      return;
    }
    const worker = candidate.claim.options[0]?.worker ?? candidate.batch.builder.workers[0] ?? '';
    this.deps.start(recordBuild(this.deps, candidate.batch, { worker, shares: [] }), reason);
  }
}
