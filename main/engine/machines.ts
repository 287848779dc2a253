import type { Logger } from 'pino';
import { commandId, jobId } from '../builds/commands/prepared-command.ts';
import type { Clock } from '../concurrency/clock.ts';
import { reveal } from '../model/template.ts';
import type { EngineEvents } from './events.ts';
import type { Home } from '../files/home.ts';
import type { Announce } from '../model/events.ts';
import { machineOf, placementOf } from '../model/machine-name.ts';
import type { BuildReference } from '../model/views/fields.ts';
import type { Pauses } from '../queue/pauses.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { SecretReader } from '../secrets/read-secret.ts';
import { SelfTests } from '../self-test/self-tests.ts';
import type { Store } from '../store/store.ts';
import { FolderSweeper } from '../upkeep/folder-sweeper.ts';
import { Absences } from '../workers/absences.ts';
import { MasterWorker } from '../workers/master-worker.ts';
import { Fleets } from '../workers/on-demand/fleets.ts';
import { watchForWaking } from '../workers/wake-watch.ts';
import { WorkerChanges } from '../workers/worker-changes.ts';
import { WorkerLabels } from '../workers/worker-labels.ts';
import { WorkerPool } from '../workers/worker-pool.ts';
import { WorkerRegistry } from '../workers/worker-registry.ts';

interface MachinesDeps {
  readonly home: Home;
  readonly farmId: string;
  readonly agentFile: string;
  readonly store: Pick<
    Store,
    'builds' | 'effects' | 'instances' | 'workFolders' | 'notes' | 'settings' | 'transaction'
  >;
  readonly clock: Clock;
  readonly log: Logger;
  readonly announce: Announce;
  readonly events: Pick<EngineEvents, 'emit'>;
  readonly pauses: Pick<Pauses, 'ofWorker'>;
  readonly readSecret: SecretReader;
  readonly configuration: () => Configuration;
  /** Whether the engine starts builds. */
  readonly isRunning: () => boolean;
  /** Whether builds wait for free disk space. */
  readonly isSuspended: () => boolean;
}

/** Wires together the last stage of the engine: the machines on which commands run. */
export class Machines {
  readonly masterWorker: MasterWorker;
  readonly pool: WorkerPool;
  readonly sweeper: FolderSweeper;
  readonly fleets: Fleets;
  readonly workers: WorkerRegistry;
  readonly selfTests: SelfTests;
  readonly labels: WorkerLabels;
  readonly absences: Absences;
  readonly changes: WorkerChanges;
  private readonly stopWatchingClock: () => void;

  constructor(private readonly deps: MachinesDeps) {
    const { farmId, agentFile, store, clock, log, announce, events, pauses, configuration } = deps;
    const home = deps.home.folder;
    const types = (): Configuration['catalog']['workers'] => configuration().catalog.workers;
    const buildsOn = (machine: string): BuildReference[] => store.builds.runningOn(placementOf(machine));
    const liveCommands = (worker: string): string[] => [
      ...store.effects.unfinishedOn(worker).map(commandId),
      ...store.builds
        .running()
        .filter((build) => machineOf(build) === worker)
        .map(jobId),
      ...this.selfTests.commandsOn(worker),
    ];
    const connecting = { farmId, agentFile, log, home, liveCommands };

    this.masterWorker = new MasterWorker(connecting);
    this.pool = new WorkerPool({
      ...connecting,
      types,
      nodeMirror: () => configuration().farm.nodeMirror,
      onChange: (machine) => events.emit('connectionChanged', machine),
    });
    this.sweeper = new FolderSweeper({
      folders: store.workFolders,
      log,
      workers: this.pool,
      onSwept: () => events.emit('availabilityChanged'),
    });
    this.fleets = new Fleets({
      ...{ clock, log, farmId, home, types, pool: this.pool, records: store.instances },
      reveal: (text, signal) => this.fillSecrets(text, signal),
      isBusy: (machine) =>
        this.sweeper.isSweeping(machine) || this.selfTests.isTesting(machine) || buildsOn(machine).length > 0,
      isDrained: (worker) => pauses.ofWorker(worker) === 'drained',
      giveUp: (machine, reason) => events.emit('machineLost', machine, reason),
      onGone: (machine) => events.emit('machineCleared', machine),
      onChange: (worker) => events.emit('fleetChanged', worker),
    });
    this.workers = new WorkerRegistry({
      pool: this.pool,
      fleets: this.fleets,
      buildsOn,
      definitionOf: (worker) => configuration().farm.workers.get(worker),
    });
    this.selfTests = new SelfTests({
      pool: this.pool,
      machineFor: (worker) => this.workers.machineFor(worker),
      onEnd: () => events.emit('availabilityChanged'),
    });
    this.labels = new WorkerLabels({
      settings: store.settings,
      pool: this.pool,
      definitionOf: (worker) => configuration().farm.workers.get(worker),
      onChange: () => events.emit('labelsChanged'),
    });
    this.absences = new Absences({
      ...{ store, clock, announce },
      onLost: (worker, reason) => events.emit('machineLost', worker, reason),
      onMissing: (name) => {
        const [worker, status] = [configuration().farm.workers.get(name), this.workers.status(name)];
        if (worker) events.emit('workerMissing', worker, status && 'error' in status ? status.error : '');
      },
    });
    this.changes = new WorkerChanges({
      ...{ store, clock, announce, configuration },
      pool: this.pool,
      fleets: this.fleets,
      workers: this.workers,
      labels: this.labels,
      absences: this.absences,
      isRunning: deps.isRunning,
      isSuspended: deps.isSuspended,
      onCleared: (machine) => events.emit('machineCleared', machine),
      wakeQueue: () => events.emit('availabilityChanged'),
    });
    this.stopWatchingClock = watchForWaking(clock, () => this.workers.probe());
  }

  /**
   * Connects to the workers that are always there, and to those that are `needed`. A drained worker leaves the pool,
   * which keeps it connected for as long as a build has it.
   */
  connect(needed: ReadonlySet<string> = new Set()): void {
    const { configuration, pauses } = this.deps;
    const kept = [...configuration().farm.workers].filter(
      ([name, { scaling }]) => needed.has(name) || (!scaling && pauses.ofWorker(name) !== 'drained'),
    );
    this.pool.configure(new Map(kept));
  }

  isOnline(machine: string): boolean {
    return this.pool.status(machine)?.state === 'online';
  }

  /** Completes "worker NAME is …", if a new build may not start on the machine. */
  unavailability(machine: string): string | undefined {
    return this.sweeper.isSweeping(machine)
      ? 'deleting an old work folder'
      : this.workers.unavailability(machine);
  }

  /** Whether a build for this worker would start without a person's help, on a new instance if need be. */
  isAvailable(worker: string): boolean {
    if (this.deps.pauses.ofWorker(worker)) return false;
    return this.fleets.of(worker)?.capacity ? this.workers.isReachable(worker) : !this.unavailability(worker);
  }

  /** Stops idle instances, and disconnects. Running commands run on. */
  async close(): Promise<void> {
    this.stopWatchingClock();
    await this.selfTests.close();
    await this.fleets.close();
    await Promise.all([this.pool.close(), this.masterWorker.close()]);
    this.absences.close();
  }

  private fillSecrets(text: string, signal: AbortSignal): Promise<string> {
    const { configuration, readSecret } = this.deps;
    const read = (name: string): Promise<string> =>
      readSecret(configuration().farm.secrets.get(name) ?? { name }, signal);
    return reveal(text, read);
  }
}
