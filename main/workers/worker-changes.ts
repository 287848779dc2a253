import type { Clock } from '../concurrency/clock.ts';
import type { Announce } from '../model/events.ts';
import { workerOf } from '../model/machine-name.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { Store } from '../store/store.ts';
import type { Absences } from './absences.ts';
import type { Fleets } from './on-demand/fleets.ts';
import type { WorkerLabels } from './worker-labels.ts';
import type { WorkerPool } from './worker-pool.ts';
import type { WorkerRegistry } from './worker-registry.ts';

interface Deps {
  readonly store: Pick<Store, 'notes'>;
  readonly clock: Clock;
  readonly announce: Announce;
  readonly pool: Pick<WorkerPool, 'status'>;
  readonly fleets: Pick<Fleets, 'of' | 'review'>;
  readonly workers: Pick<WorkerRegistry, 'isAway' | 'status'>;
  readonly labels: Pick<WorkerLabels, 'onMachineChanged'>;
  readonly absences: Pick<Absences, 'begin' | 'end'>;
  configuration(): Configuration;
  isRunning(): boolean;
  /** Whether builds are suspended because the master's disk is full. */
  isSuspended(): boolean;
  /** Nothing is left running on the machine but the commands of its builds. */
  onCleared(machine: string): void;
  wakeQueue(): void;
}

/** What follows when a worker, or one of its machines, changes its state. */
export class WorkerChanges {
  constructor(private readonly deps: Deps) {}

  onMachineChanged(machine: string): void {
    const { fleets, pool } = this.deps;
    this.ignoringFullDisk(() => {
      fleets.of(machine)?.onConnectionChanged(machine);
      this.deps.labels.onMachineChanged(machine);
      // A machine comes online only after its leftover commands are ended.
      if (pool.status(machine)?.state === 'online') this.deps.onCleared(machine);
      this.publishChange(workerOf(machine));
    });
  }

  onWorkerChanged(name: string): void {
    this.ignoringFullDisk(() => this.publishChange(name));
  }

  timeAbsence(name: string): void {
    const { workers, absences } = this.deps;
    const definition = this.deps.configuration().farm.workers.get(name);
    if (!workers.isAway(name)) absences.end(name);
    else if (definition && this.deps.isRunning()) absences.begin(name, definition);
  }

  private publishChange(name: string): void {
    const { announce, fleets } = this.deps;
    // The dispatcher does not review instances while builds are suspended, and idle instances must still be ended.
    if (this.deps.isSuspended()) setImmediate(() => this.ignoringFullDisk(() => fleets.review(new Map())));
    this.timeAbsence(name);
    if (this.deps.isRunning()) this.noteState(name);
    announce({ type: 'worker', name });
    if (fleets.of(name)?.isConfigured === false) announce({ type: 'farm' });
    for (const builder of this.deps.configuration().farm.builders.values()) {
      if (builder.workers.includes(name)) announce({ type: 'builder', name: builder.name });
    }
    this.deps.wakeQueue();
  }

  private noteState(name: string): void {
    const { store, clock, workers } = this.deps;
    const status = workers.status(name) ?? { state: 'offline', error: '' };
    if (status.state !== 'online' && status.state !== 'offline') return;
    store.notes.addWorkerState(clock.now(), name, status.state, 'error' in status ? status.error : '');
  }

  /** A full disk must not end the loop that keeps a connection or stops an instance. */
  private ignoringFullDisk(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!this.deps.isSuspended()) throw error;
    }
  }
}
