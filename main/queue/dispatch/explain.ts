import { buildLabel } from '../../model/build-label.ts';
import { machineOf } from '../../model/machine-name.ts';
import { keyOf, type Resource } from '../../model/resource.ts';
import type { Wait } from '../arbiter/arbitrate.ts';
import type { Claim } from '../arbiter/claims.ts';
import type { Deadlock } from '../arbiter/deadlock.ts';
import type { Forecast } from '../arbiter/forecast.ts';
import { whyUnservable } from '../unservable.ts';
import type { Candidate, Waiter } from './candidates.ts';
import type { QueueSnapshot } from './snapshot.ts';

const LISTED_HOLDERS = 3;

/** Puts the arbiter's decisions into words. */
export class Explainer {
  private readonly holders = new Map<string, string>();

  constructor(
    private readonly snapshot: QueueSnapshot,
    private readonly candidateOf: (claim: Claim) => Candidate,
    private readonly labelOf: (build: number) => string,
    private readonly forecast: Forecast,
  ) {}

  reasons({ claim, obstacles }: Wait): string[] {
    const candidate = this.candidateOf(claim);
    const { fits } = this.snapshot;
    const builder = candidate.kind === 'batch' ? candidate.batch.builder : undefined;
    const unservable = builder && whyUnservable(builder, fits);
    if (unservable) return [unservable];
    const pause =
      candidate.kind === 'batch' &&
      claim.blocks === null &&
      this.snapshot.pauseOfBuilder(candidate.batch.builder.name);
    if (pause) return [pause];

    if (candidate.kind === 'step' && claim.options.length === 0)
      return [`worker ${machineOf(candidate.lockRequest.build)} to return`];

    const workers = builder?.workers.filter((worker) => fits(worker, builder.requires)) ?? [];
    const absences = workers
      .flatMap((worker) => this.snapshot.machinesOf(worker))
      .filter((machine) => !claim.options.some((option) => option.worker === machine))
      .flatMap((machine) =>
        fits(machine, builder?.requires)
          ? (this.snapshot.absenceOf(machine) ?? [])
          : `worker ${machine} lacks a required label`,
      );
    const foreseen = this.forecast.obstacles.get(claim) ?? [];
    // A lock that no running build holds is about to go to a request whose instance is starting.
    const lasting = foreseen.filter(({ resource, behind }) => behind ?? this.holdersOf(resource));
    const delays = lasting.length > 0 ? [] : workers.flatMap((worker) => this.delayOf(worker) ?? []);
    const inTheWay = [...obstacles, lasting].flatMap((each) => {
      // A worker that runs this builder is busy with it, and saying that it is also full adds nothing.
      const hasFolder = each.some(({ resource, behind }) => resource.kind === 'folder' && !behind);
      const isFull = each.some(({ resource }) => resource.kind === 'slot');
      return each.flatMap(({ resource, behind }) => {
        if (resource.kind === 'loan' || (resource.kind === 'slot' && hasFolder)) return [];
        if (!behind) return [this.held(resource)];
        if (resource.kind === 'folder' && isFull) return [];
        return [`${nameOf(resource)}, behind ${partyLabel(this.candidateOf(behind))}`];
      });
    });
    return [...new Set([...delays, ...inTheWay, ...absences])];
  }

  deadlock({ cycle }: Deadlock): string {
    const links = cycle.map(({ claim, resource, holder }) => {
      const candidate = this.candidateOf(claim);
      const awaited =
        candidate.kind === 'batch' && claim.blocks !== null
          ? `, awaited by ${this.labelOf(claim.blocks)},`
          : '';
      return `${partyLabel(candidate)}${awaited} waits for ${nameOf(resource)}, held by ${this.labelOf(holder)}`;
    });
    const remedy = cycle.every(({ resource }) => resource.kind === 'lock')
      ? 'Take these locks together, on the builder, or raise the limit'
      : 'Add a worker, raise a limit, or trigger without waiting';
    return `Deadlock: ${links.join('; ')}. ${remedy}.`;
  }

  private delayOf(worker: string): string | undefined {
    const capacity = this.snapshot.capacityOf(worker);
    if (!capacity || capacity.isComplete) return undefined;
    return this.snapshot.pauseOfWorker(worker) ?? `worker ${worker} is ${capacity.delay}`;
  }

  private holdersOf(resource: Resource): string {
    const holders = this.holders.get(keyOf(resource)) ?? this.listHolders(keyOf(resource));
    this.holders.set(keyOf(resource), holders);
    return holders;
  }

  private held(resource: Resource): string {
    const holders = this.holdersOf(resource);
    if (resource.kind === 'lock') return `${nameOf(resource)}, held by ${holders}`;
    return `${nameOf(resource)} is ${resource.kind === 'folder' ? 'still running' : 'busy with'} ${holders}`;
  }

  private listHolders(key: string): string {
    const all = this.snapshot.holdings
      .filter(({ shares }) => shares.some(({ resource }) => keyOf(resource) === key))
      .map(({ build, worker, unconfirmed }) => {
        const label = this.labelOf(build);
        return unconfirmed ? `${label} (stopped while ${worker} was away)` : label;
      });
    const labels = [...new Set(all)];
    const rest = labels.length > LISTED_HOLDERS ? ` and ${labels.length - LISTED_HOLDERS} more` : '';
    return labels.slice(0, LISTED_HOLDERS).join(', ') + rest;
  }
}

export function partyLabel(waiter: Waiter): string {
  if (waiter.kind === 'batch') return `a request for ${waiter.batch.builder.name}`;
  return `${buildLabel(waiter.lockRequest.build)}, step ${waiter.lockRequest.step.name}`;
}

function nameOf(resource: Resource): string {
  if (resource.kind !== 'lock') return `worker ${resource.worker}`;
  return resource.worker === null ? `lock ${resource.name}` : `lock ${resource.name} on ${resource.worker}`;
}
