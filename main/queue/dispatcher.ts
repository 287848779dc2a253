import { buildLabel } from '../model/build-label.ts';
import type { Announce } from '../model/events.ts';
import { policyOf } from '../model/policy.ts';
import { Refusal } from '../model/refusal.ts';
import { Rounds } from '../model/rounds.ts';
import type { Build } from '../store/builds.ts';
import { arbitrate } from './arbiter/arbitrate.ts';
import type { Claim, Option, Situation } from './arbiter/claims.ts';
import { type Forecast, forecast } from './arbiter/forecast.ts';
import { Backlog } from './backlog.ts';
import { type Contender, laneContenders, stepContender, type StepWish } from './contenders.ts';
import { Explainer } from './explain.ts';
import { Line } from './line.ts';
import { byPlace, rankOf } from './merge.ts';
import { limitIn } from './needs.ts';
import { Offers } from './offers.ts';
import { recordBuild } from './record-build.ts';
import { sceneOf, type Surroundings } from './scene.ts';

export interface DispatcherParts extends Surroundings {
  readonly announce: Announce;
  /** Runs a build that has just been recorded, or with a refusal ends it at once. */
  start(build: Build, refusal?: string): void;
  /** Called after each round. */
  onDemand(demand: Forecast['demand']): void;
}

/** A start takes a few milliseconds, so hundreds in one round would block the process. */
const STARTS_PER_ROUND = 4;

/** Gives queued requests and waiting steps to the arbiter, and carries out what it decides. */
export class Dispatcher {
  private readonly wishes = new Set<StepWish>();
  private backlog: Backlog | undefined;
  private readonly offers = new Offers();
  private places: Situation['places'] = new Map();
  private waiting = new Line();
  private readonly rounds = new Rounds(() => this.dispatch());

  constructor(private readonly parts: DispatcherParts) {}

  open(): void {
    this.rounds.open();
  }

  close(): void {
    this.rounds.close();
  }

  /** Call it after anything that may let someone start. Many calls lead to one round. */
  wake(): void {
    this.rounds.wake();
  }

  /** Those who wait now. */
  line(): Line {
    this.rounds.flush();
    return this.waiting;
  }

  /** Resolves when the step holds its locks. Rejects if it never could, or with the signal's reason. */
  acquire(wanted: Omit<StepWish, 'rank' | 'grant' | 'refuse'>, signal: AbortSignal): Promise<void> {
    const priorities = this.parts.store.requests.ofBuild(wanted.build.id).map(({ priority }) => priority);
    // A background build that has started holds a worker, which others would wait for if it stayed last in line.
    const rank = policyOf(wanted.build).isBackground
      ? wanted.build.startedAt
      : rankOf(wanted.build.submittedAt, priorities.sort((a, b) => a - b).at(-1) ?? 0);
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const leave = (error?: Error): void => {
        this.wishes.delete(wish);
        signal.removeEventListener('abort', onAbort);
        if (error) reject(error);
        else resolve();
      };
      const onAbort = (): void => {
        leave(signal.reason as Error);
        this.wake();
      };
      const wish: StepWish = {
        ...wanted,
        rank,
        grant: leave,
        refuse: (reason) => leave(new Refusal('conflict', reason)),
      };
      signal.addEventListener('abort', onAbort);
      this.wishes.add(wish);
      this.wake();
    });
  }

  private dispatch(): void {
    const { store } = this.parts;
    const scene = sceneOf(this.parts);
    const backlog = this.readBacklog();
    const batches = [...backlog.lanes.values()].flatMap((lane) => laneContenders(scene, lane, this.offers));
    const contenders = [
      ...[...this.wishes].map((wish) => stepContender(scene, wish)),
      ...batches.sort((a, b) => byPlace(a.batch, b.batch)),
    ];
    const byClaim = new Map(contenders.map((contender) => [contender.claim, contender]));
    const contenderOf = (claim: Claim): Contender => byClaim.get(claim) as Contender;
    const labelOf = (id: number): string => buildLabel(store.builds.get(id));

    const situation: Situation = {
      claims: contenders.filter(({ refusal }) => refusal === undefined).map(({ claim }) => claim),
      held: scene.holdings,
      parents: scene.parents,
      places: this.places,
      limitOf: (resource) => limitIn(scene.farm, resource),
    };
    const decision = arbitrate(situation);
    const outlook = forecast(situation, decision, (worker) => scene.capacityOf(worker)?.headroom ?? 0);
    this.places = decision.places;
    const putOff = new Set(
      decision.grants.filter(({ claim }) => contenderOf(claim).kind === 'batch').slice(STARTS_PER_ROUND),
    );
    for (const grant of decision.grants)
      if (!putOff.has(grant)) this.grant(contenderOf(grant.claim), grant.option);
    if (putOff.size > 0) this.wake();
    const waits = [...Array.from(putOff, ({ claim }) => ({ claim, obstacles: [] })), ...decision.waits];
    const explainer = new Explainer(
      decision.grants.length > 0 ? sceneOf(this.parts) : scene,
      contenderOf,
      labelOf,
      outlook,
    );
    for (const contender of contenders) if (contender.refusal) this.refuse(contender, contender.refusal);
    for (const deadlock of decision.deadlocks) {
      this.refuse(contenderOf(deadlock.victim), explainer.deadlock(deadlock));
    }
    this.record(Line.after({ ...decision, waits }, contenderOf, explainer, backlog));
    this.parts.onDemand(outlook.demand);
  }

  private readBacklog(): Backlog {
    const configuration = this.parts.configuration();
    if (this.backlog?.configuration !== configuration) this.backlog = new Backlog(this.parts, configuration);
    this.backlog.refresh();
    return this.backlog;
  }

  private record(line: Line): void {
    const { store, clock, announce } = this.parts;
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

  private grant(contender: Contender, option: Option): void {
    if (contender.kind === 'batch') {
      const waited = this.waiting.batches.get(contender.batch.id);
      this.parts.start(recordBuild(this.parts, contender.batch, option, waited?.reasons().join('; ')));
      return;
    }
    const { wish } = contender;
    this.parts.ownership.take({ build: wish.build.id, step: wish.step.id, ...option });
    wish.grant();
  }

  /** A request that can never start becomes a build that says why, which is where people will look. */
  private refuse(contender: Contender, reason: string): void {
    this.parts.log.warn(reason);
    if (contender.kind === 'step') {
      contender.wish.refuse(reason);
      return;
    }
    const worker = contender.claim.options[0]?.worker ?? contender.batch.builder.workers[0] ?? '';
    this.parts.start(recordBuild(this.parts, contender.batch, { worker, needs: [] }), reason);
  }
}
