import { posix } from 'node:path';
import type { BuilderDefinition, LockUse, StepDefinition } from '../../model/farm.ts';
import { withGrantedWorkers } from '../../model/grant.ts';
import { placementOf, workerOf } from '../../model/machine-name.ts';
import { policyOf } from '../../model/policy.ts';
import { keyOf, type ResourceShare } from '../../model/resource.ts';
import { type Build, valuesOf } from '../../store/builds/builds.ts';
import type { Part } from '../../store/builds/splits.ts';
import type { Decision, Wait } from '../arbiter/arbitrate.ts';
import type { Claim, Option } from '../arbiter/claims.ts';
import { type Batch, batchOf } from '../merge.ts';
import type { Vacancy } from '../vacancies.ts';
import { lockShares } from './lock-shares.ts';
import { Offers } from './offers.ts';
import { outputsFor } from './outputs.ts';
import { startingProperties } from './properties.ts';
import type { DispatchDeps, QueueSnapshot } from './snapshot.ts';

/** A join ranks behind every request and step, so that a split step gets only the machines that nobody else can use. */
const LAST_RANK = Number.MAX_VALUE;

interface Join {
  readonly vacancy: Vacancy;
  /** The requests that the build serves, from which a part's properties follow as the build's did. */
  readonly batch: Batch;
}

/** The claims that split steps make on additional machines in one round. */
export class Joins {
  private readonly joins = new Map<Claim, Join>();

  constructor(
    private readonly deps: DispatchDeps,
    private readonly snapshot: QueueSnapshot,
    private readonly vacancies: readonly Vacancy[],
  ) {
    for (const vacancy of vacancies) this.addClaims(vacancy);
  }

  get claims(): Claim[] {
    return [...this.joins.keys()];
  }

  /** Carries out what was decided for these claims, and gives the rest of the decision. */
  settle(decision: Decision, onJoined: (machine: string) => void): Decision {
    if (this.vacancies.length === 0) return decision;
    const waits = decision.waits.filter(({ claim }) => !this.joins.has(claim));
    const wanted = wantedParts(this.snapshot, waits);
    for (const vacancy of this.vacancies) vacancy.onWanted(wanted);
    for (const { claim, option } of decision.grants) {
      const join = this.joins.get(claim);
      if (!join) continue;
      const part = this.recordPart(join, option);
      onJoined(option.worker);
      join.vacancy.onJoined(part);
    }
    return { ...decision, waits, grants: decision.grants.filter(({ claim }) => !this.joins.has(claim)) };
  }

  private addClaims(vacancy: Vacancy): void {
    const places = vacancy.places();
    const batch = places > 0 ? this.batchServedBy(vacancy.build) : undefined;
    if (!batch) return;
    const locks = [...batch.builder.locks, ...splitStepOf(batch.builder).locks];
    const offer = new Offers().for(this.snapshot, { ...batch, builder: { ...batch.builder, locks } }, null);
    // The build has its master locks already, once for all its parts.
    const local = (option: Option): Option => ({ ...option, shares: option.shares.filter(isOnWorker) });
    const options = offer.options.filter(({ worker }) => vacancy.admits(worker)).map(local);
    const onNewInstances = offer.onNewInstances?.map(local);
    const count = onNewInstances?.length ? places : Math.min(places, options.length);
    for (let place = 0; place < count; place++) {
      const id = `part ${vacancy.build.id}.${place}`;
      const claim = { id, rank: LAST_RANK, blocks: null, options, onNewInstances, hasAbsentWorker: false };
      this.joins.set(claim, { vacancy, batch });
    }
  }

  private batchServedBy(build: Build): Batch | undefined {
    const { store } = this.deps;
    const { farm } = this.snapshot;
    const granted = withGrantedWorkers(store.builds.definition(build.id), farm);
    const requests = store.requests.ofBuild(build.id);
    if (!granted || requests.length === 0) return undefined;
    const builder = {
      ...granted,
      workers: granted.workers.filter((name) => farm.workers.has(name)),
      builddir: posix.relative(policyOf(build).folder, granted.builddir),
    };
    return batchOf(
      requests.map((request) => ({
        ...{ request, builder, downstream: undefined },
        buildset: store.buildsets.get(request.buildset),
        outputs: outputsFor(store, request),
      })),
    );
  }

  private recordPart({ vacancy: { build }, batch }: Join, { worker, shares }: Option): Part {
    const { store, clock, heldLocks } = this.deps;
    const { farm } = this.snapshot;
    const properties = startingProperties(farm, batch, worker, build.number);
    const locksOf = (uses: readonly LockUse[]): ResourceShare[] =>
      lockShares(farm, uses, worker, valuesOf(properties)).filter(isOnWorker);
    const split = splitStepOf(batch.builder);
    const records = store.steps.ofBuild(build.id);
    const position = batch.builder.steps.indexOf(split);
    return store.replayable(() => {
      const part = store.splits.addPart(build.id, placementOf(worker), clock.now(), properties);
      for (const record of records.slice(0, position))
        store.steps.addToPart(part.id, record, `${record.name} (part ${part.number})`);
      const { builddir } = store.builds.definition(build.id);
      store.workFolders.use({ worker, builddir, usedAt: part.startedAt }, build.id);
      const holder = { build: build.id, part: part.id, worker };
      const room = shares.filter(({ resource }) => resource.kind !== 'lock');
      heldLocks.take({ ...holder, step: null, shares: [...room, ...locksOf(batch.builder.locks)] });
      heldLocks.take({ ...holder, step: records[position]?.id ?? null, shares: locksOf(split.locks) });
      return part;
    });
  }
}

/**
 * The parts that should leave their machines, each with the reason: it is all that blocks another claim, or its
 * worker is paused.
 */
function wantedParts(snapshot: QueueSnapshot, waits: readonly Wait[]): Map<number, string> {
  const reasons = new Map<number, string>();
  const blocked = waits.flatMap(({ obstacles }) => obstacles.filter(({ length }) => length > 0));
  for (const [part, holdings] of Map.groupBy(snapshot.holdings, (holding) => holding.part)) {
    if (part === null) continue;
    const held = new Set(holdings.flatMap(({ shares }) => shares.map(({ resource }) => keyOf(resource))));
    const isInTheWay = blocked.some((obstacles) =>
      obstacles.every(({ resource }) => held.has(keyOf(resource))),
    );
    const reason = isInTheWay
      ? 'made way for another build'
      : snapshot.pauseOfWorker(workerOf(holdings[0]?.worker ?? ''));
    if (reason) reasons.set(part, reason);
  }
  return reasons;
}

function isOnWorker({ resource }: ResourceShare): boolean {
  return resource.worker !== null;
}

function splitStepOf({ name, steps }: BuilderDefinition): StepDefinition {
  const step = steps.find(({ split }) => split);
  if (!step) throw new Error(`${name} has no split step.`);
  return step;
}
