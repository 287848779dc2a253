import type { Logger } from 'pino';
import { commandId } from './builds/commands/prepared-command.ts';
import { PluginGuard } from './builds/plugin-guard/plugin-guard.ts';
import { Runner } from './builds/runner.ts';
import { builtIns } from './built-ins.ts';
import { Repositories } from './changes/repositories.ts';
import type { Clock } from './concurrency/clock.ts';
import type { Home } from './files/home.ts';
import type { Change, NewChange } from './model/change.ts';
import type { Announce } from './model/events.ts';
import { machineOf, placementOf, workerOf } from './model/machine-name.ts';
import { Bisector } from './problems/bisection/bisector.ts';
import { ProblemTracker } from './problems/tracker.ts';
import { Dispatcher } from './queue/dispatch/dispatcher.ts';
import { HeldLocks } from './queue/held-locks.ts';
import { Pauses } from './queue/pauses.ts';
import { Queue } from './queue/queue.ts';
import { Rebuilds } from './queue/rebuilds.ts';
import type { EngineControls } from './reporters/controls.ts';
import { ReportPublisher } from './reporters/report-publisher.ts';
import { ReporterHost } from './reporters/reporter-host.ts';
import { ReporterSecrets } from './reporters/reporter-secrets.ts';
import { SchedulerHost } from './schedulers/scheduler-host.ts';
import type { Configuration } from './sdk/catalog.ts';
import type { Keychain } from './secrets/keychain.ts';
import { secretReader } from './secrets/read-secret.ts';
import type { Store } from './store/store.ts';
import { FolderSweeper } from './upkeep/folder-sweeper.ts';
import { Absences } from './workers/absences.ts';
import { MasterWorker } from './workers/master-worker.ts';
import { Fleets } from './workers/on-demand/fleets.ts';
import { watchForWaking } from './workers/wake-watch.ts';
import { WorkerChanges } from './workers/worker-changes.ts';
import { WorkerPool } from './workers/worker-pool.ts';
import { WorkerRegistry } from './workers/worker-registry.ts';

interface EngineDeps {
  readonly home: Home;
  readonly keychain?: Keychain;
  readonly farmId: string;
  readonly agentFile: string;
  readonly store: Store;
  readonly clock: Clock;
  readonly log: Logger;
  readonly announce: Announce;
  readonly configuration: () => Configuration;
  /** Where the master listens. */
  readonly url: () => string;
}

/** Wires the flow from change to scheduler to queue to build to worker. It rests until the first `apply`. */
export class Engine {
  readonly pauses: Pauses;
  readonly heldLocks: HeldLocks;
  readonly queue: Queue;
  readonly rebuilds: Rebuilds;
  readonly dispatcher: Dispatcher;
  readonly runner: Runner;
  readonly bisector: Bisector;
  readonly schedulers: SchedulerHost;
  readonly repositories: Repositories;
  readonly workers: WorkerRegistry;
  readonly absences: Absences;
  readonly reporters: ReporterHost;
  private readonly stopWatchingClock: () => void;
  readonly sweeper: FolderSweeper;
  private readonly pluginGuard: PluginGuard;
  private readonly pool: WorkerPool;
  private readonly fleets: Fleets;
  private readonly masterWorker: MasterWorker;
  private readonly workerChanges: WorkerChanges;
  private isRunning = false;
  private isConfigured = false;
  /** While builds wait for room on the disk. It resolves once all have been let go. */
  private suspension: Promise<void> | undefined;

  constructor(private readonly deps: EngineDeps) {
    const { home, farmId, agentFile, store, clock, log, announce, configuration } = deps;
    const readSecret = secretReader(home, deps.keychain);
    const shared = { store, clock, log, announce, configuration, readSecret };
    const isOnline = (machine: string): boolean => this.pool.status(machine)?.state === 'online';
    const wake = (): void => this.dispatcher.wake();
    const onCleared = (machine: string): void => this.heldLocks.confirm(({ worker }) => worker === machine);

    const farmUrl = (): string => configuration().farm.web.publicUrl ?? deps.url();
    const engineControls: EngineControls = {
      isOnline: (worker) => this.workers.isReachable(worker),
      isPaused: (builder) => this.pauses.isFarmPaused() || this.pauses.isBuilderPaused(builder),
      submit: (submission) => this.queue.submit(submission),
      stop: (build, reason) => this.runner.stop(build, reason),
    };
    this.reporters = new ReporterHost({ ...shared, home: home.folder, farmUrl, engineControls });
    const publisher = new ReportPublisher({ store, log, farmUrl, reporters: this.reporters });

    this.pauses = new Pauses(store.settings, announce, () => this.onPausesChanged());
    this.heldLocks = new HeldLocks(store.holdings, clock, announce, wake);
    this.queue = new Queue(store, clock, () => configuration().farm, {
      onChanged: wake,
      onSubmitted: (buildset, builders) => this.runner.supersede(buildset, builders),
      onFinished: (buildset) => {
        this.runner.children.onFinished(buildset.id);
        this.schedulers.onBuildsetFinished(buildset);
        this.bisector.onBuildsetFinished(buildset);
      },
    });
    this.rebuilds = new Rebuilds(store, this.queue, () => configuration().farm);
    this.dispatcher = new Dispatcher({
      ...shared,
      queue: this.queue,
      pauses: this.pauses,
      listener: publisher,
      heldLocks: this.heldLocks,
      isOnline: (worker) => isOnline(worker) && !this.sweeper.isSweeping(worker),
      unavailability: (worker) => this.unavailability(worker),
      capacityOf: (worker) => this.fleets.of(worker)?.capacity,
      onDemand: (demand) => this.fleets.review(demand),
      start: (build, refusal) => {
        this.fleets.of(build.worker)?.onBuildStarted(machineOf(build));
        this.runner.start(build, refusal);
      },
    });
    const connecting = {
      farmId,
      agentFile,
      log,
      home: home.folder,
      liveCommands: (worker: string) => store.effects.unfinishedOn(worker).map(commandId),
    };
    this.masterWorker = new MasterWorker(connecting);
    this.bisector = new Bisector({
      ...shared,
      queue: this.queue,
      repositories: () => this.repositories.snapshot(),
      isAvailable: (worker) =>
        !this.pauses.ofWorker(worker) &&
        (this.fleets.of(worker)?.capacity ? this.workers.isReachable(worker) : !this.unavailability(worker)),
      onCulprit: (problems) => publisher.onCulprit(problems),
      stopBuild: (build, reason) => this.runner.stop(build, reason),
    });
    this.pluginGuard = new PluginGuard({ markerFile: home.pluginMarker, builtIns, store, log });
    const problems = new ProblemTracker(store, log, this.bisector);
    this.runner = new Runner({
      ...shared,
      pluginGuard: this.pluginGuard,
      home,
      masterWorker: this.masterWorker,
      onCheckedOut: (build) => publisher.onCheckedOut(build),
      onFinished: (build, result) => {
        problems.onBuildFinished(build);
        this.queue.settle(build, result);
        publisher.onFinished(build.id);
      },
      queue: this.queue,
      stepLocks: {
        acquire: (request, signal) => this.dispatcher.acquire(request, signal),
        areHeldBy: (id) => this.heldLocks.all().some(({ step }) => step === id),
        release: (step, busyUntil) => this.heldLocks.releaseStep(step, busyUntil),
      },
      heldLocks: this.heldLocks,
      repositories: () => this.repositories.snapshot(),
      lease: (machine) => this.pool.lease(machine),
      isOnline,
    });
    this.schedulers = new SchedulerHost({ ...shared, submit: (submission) => this.queue.submit(submission) });
    this.repositories = new Repositories(
      { ...shared, submit: (changes) => this.submitChanges(changes) },
      home,
    );
    this.pool = new WorkerPool({
      ...connecting,
      types: () => configuration().catalog.workers,
      nodeMirror: () => configuration().farm.nodeMirror,
      onChange: (machine) => this.workerChanges.onMachineChanged(machine),
    });
    this.fleets = new Fleets({
      ...{ clock, log, farmId, home: home.folder, pool: this.pool, records: store.instances },
      types: () => configuration().catalog.workers,
      reveal: (text, signal) =>
        new ReporterSecrets((name) =>
          readSecret(configuration().farm.secrets.get(name) ?? { name }, signal),
        ).reveal(text),
      isBusy: (machine) =>
        this.sweeper.isSweeping(machine) || store.builds.runningOn(placementOf(machine)).length > 0,
      isDrained: (worker) => this.pauses.ofWorker(worker) === 'drained',
      giveUp: (machine, reason) => this.runner.giveUp(machine, reason),
      onGone: onCleared,
      onChange: (worker) => this.workerChanges.onWorkerChanged(worker),
    });
    this.workers = new WorkerRegistry({
      pool: this.pool,
      fleets: this.fleets,
      buildsOn: (machine) => store.builds.runningOn(placementOf(machine)),
      definitionOf: (worker) => configuration().farm.workers.get(worker),
    });
    this.absences = new Absences({
      ...shared,
      onLost: (worker, reason) => this.runner.giveUp(worker, reason),
      onMissing: (name) => {
        const [worker, status] = [configuration().farm.workers.get(name), this.workers.status(name)];
        if (worker) publisher.onMissing(worker, status && 'error' in status ? status.error : '');
      },
    });
    this.workerChanges = new WorkerChanges({
      ...shared,
      pool: this.pool,
      fleets: this.fleets,
      workers: this.workers,
      absences: this.absences,
      isRunning: () => this.isRunning,
      isSuspended: () => this.suspension !== undefined,
      onCleared,
      wakeQueue: wake,
    });
    this.stopWatchingClock = watchForWaking(clock, () => this.workers.probe());
    this.sweeper = new FolderSweeper({
      folders: store.workFolders,
      log,
      workers: this.pool,
      onSwept: wake,
    });
  }

  /** Puts the present configuration into effect. The first call resumes the builds that were running. */
  apply(): void {
    const configuration = this.deps.configuration();
    this.reporters.configure();
    this.repositories.configure(configuration);
    this.schedulers.configure(configuration);
    this.fleets.configure(configuration.farm.workers);
    this.isConfigured = true;
    if (this.isRunning) this.deps.store.notes.addReload(this.deps.clock.now());
    else {
      this.configurePool(new Set(this.deps.store.builds.running().map(machineOf)));
      if (this.suspension) return;
      this.isRunning = true;
      this.runner.resumeAll();
    }
    this.configurePool();
    this.heldLocks.confirm(({ worker }) => !configuration.farm.workers.has(workerOf(worker)));
    for (const name of configuration.farm.workers.keys()) this.workerChanges.timeAbsence(name);
    this.queue.cancelOrphans();
    this.dispatcher.open();
    this.bisector.open();
  }

  /** Lets go of the running builds, as a master that quits does, and starts no more. */
  suspend(): void {
    this.isRunning = false;
    this.dispatcher.close();
    this.bisector.close();
    this.suspension = this.runner.close();
  }

  async resume(): Promise<void> {
    const { suspension } = this;
    await suspension;
    if (this.suspension !== suspension) return;
    this.suspension = undefined;
    if (!this.isConfigured) return;
    // Their timers start again from what is stored, which a failed write has left behind what they remember.
    this.schedulers.close();
    this.apply();
  }

  submitChanges(changes: readonly NewChange[]): Change[] {
    const { store, clock } = this.deps;
    return store.transaction(() => {
      const stored = changes.map((change) => store.changes.add(change, clock.now()));
      this.schedulers.onChange(...stored);
      return stored;
    });
  }

  async close(): Promise<void> {
    this.isConfigured = false;
    this.isRunning = false;
    this.dispatcher.close();
    this.bisector.close();
    this.stopWatchingClock();
    await Promise.all([this.runner.close(), this.repositories.close()]);
    await this.pluginGuard.close();
    this.schedulers.close();
    await this.fleets.close();
    await Promise.all([this.pool.close(), this.masterWorker.close()]);
    this.absences.close();
    this.heldLocks.close();
    await this.reporters.close();
  }

  /** A drained worker leaves the pool, which keeps it connected for as long as a build has it. */
  private configurePool(needed = new Set<string>()): void {
    const kept = [...this.deps.configuration().farm.workers].filter(
      ([name, { scaling }]) => needed.has(name) || (!scaling && this.pauses.ofWorker(name) !== 'drained'),
    );
    this.pool.configure(new Map(kept));
  }

  private unavailability(machine: string): string | undefined {
    return this.sweeper.isSweeping(machine)
      ? 'deleting an old work folder'
      : this.workers.unavailability(machine);
  }

  private onPausesChanged(): void {
    if (this.isRunning) this.configurePool();
    this.dispatcher.wake();
  }
}
