import { setMaxListeners } from 'node:events';
import type { WorkerDefinition } from '../../model/farm.ts';
import { workerOf } from '../../model/machine-name.ts';
import type { StrandedInstance } from '../../model/views/farm/farm.ts';
import { Fleet, type FleetDeps } from './fleet.ts';
import type { ManagedInstance } from './managed-instance.ts';

/** How long a master that is quitting waits for its idle instances to stop. */
const CLOSING_MS = 10_000;

/** The fleet of every on-demand worker, and of those that have left `farm.yaml` with instances still up. */
export class Fleets {
  private readonly fleets = new Map<string, Fleet>();
  private readonly closed = new AbortController();
  private workers: ReadonlyMap<string, WorkerDefinition> = new Map();
  private hasAdopted = false;
  private isClosing = false;

  constructor(private readonly deps: Omit<FleetDeps, 'closed' | 'everyInstance' | 'definitionOf'>) {
    setMaxListeners(0, this.closed.signal);
  }

  /** The first call takes over the instances that an earlier master left. */
  configure(workers: ReadonlyMap<string, WorkerDefinition>): void {
    const left = Map.groupBy(this.hasAdopted ? [] : this.deps.records.all(), ({ worker }) => worker);
    this.hasAdopted = true;
    this.workers = workers;
    const onDemand = [...workers.values()].filter(({ scaling }) => scaling).map(({ name }) => name);
    for (const name of new Set([...this.fleets.keys(), ...left.keys(), ...onDemand])) {
      const fleet = this.fleets.get(name) ?? this.newFleet(name);
      this.fleets.set(name, fleet);
      const definition = workers.get(name);
      fleet.configure(definition?.scaling && { ...definition, scaling: definition.scaling }, left.get(name));
    }
    const orphans = this.instances.filter(({ record }) => !workers.has(record.worker));
    for (const fleet of this.fleets.values()) fleet.inherit(orphans);
  }

  /** Takes the name of a worker, or of one of its machines. */
  of(machine: string): Fleet | undefined {
    return this.fleets.get(workerOf(machine));
  }

  /** Instances that cannot be stopped, and that no worker's page shows because their worker has left `farm.yaml`. */
  get stranded(): StrandedInstance[] {
    return [...this.fleets.values()]
      .flatMap(({ isConfigured, instances }) => (isConfigured ? [] : instances))
      .flatMap(({ record: { worker, id, name }, stopError: error }) =>
        error === null ? [] : { worker, id: id ?? name, error },
      );
  }

  review(demand: ReadonlyMap<string, number>): void {
    if (this.isClosing) return;
    for (const [name, fleet] of this.fleets) fleet.review(demand.get(name) ?? 0);
  }

  async close(): Promise<void> {
    this.isClosing = true;
    const timer = setTimeout(() => this.closed.abort(), CLOSING_MS);
    await Promise.allSettled([...this.fleets.values()].map((fleet) => fleet.close()));
    clearTimeout(timer);
    this.closed.abort();
  }

  private newFleet(worker: string): Fleet {
    return new Fleet(worker, {
      ...this.deps,
      closed: this.closed.signal,
      everyInstance: () => this.instances,
      definitionOf: (name) => this.workers.get(name),
    });
  }

  private get instances(): ManagedInstance[] {
    return [...this.fleets.values()].flatMap(({ instances }) => instances);
  }
}
