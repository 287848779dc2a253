import { machineOf, workerOf } from '../model/machine-name.ts';
import { type EngineDeps, Stages } from './stages.ts';
import { subscribe } from './subscriptions.ts';

/** Starts, suspends and closes the stages of the flow. Nothing runs until the first `apply`. */
export class Engine {
  readonly stages: Stages;
  private isRunning = false;
  private isConfigured = false;
  /** Set while builds wait for free disk space. Resolves once the runner has suspended every build. */
  private suspension: Promise<void> | undefined;

  constructor(private readonly deps: EngineDeps) {
    const isRunning = (): boolean => this.isRunning;
    this.stages = new Stages({ ...deps, isRunning, isSuspended: () => this.suspension !== undefined });
    subscribe(this.stages, deps, isRunning);
  }

  /** Puts the present configuration into effect. The first call resumes the builds that were running. */
  apply(): void {
    const { store, clock } = this.deps;
    const { stages } = this;
    const { machines } = stages;
    stages.pushPlanner.configure();
    const configuration = stages.listing.configuration();
    const { workers } = configuration.farm;
    stages.reporters.configure();
    stages.repositories.configure(configuration);
    stages.schedulers.configure(configuration);
    machines.fleets.configure(workers);
    this.isConfigured = true;
    if (this.isRunning) store.notes.addReload(clock.now());
    else {
      machines.connect(new Set([...store.builds.running(), ...store.splits.runningParts()].map(machineOf)));
      if (this.suspension) return;
      this.isRunning = true;
      stages.runner.resumeAll();
    }
    machines.connect();
    stages.heldLocks.confirm(({ worker }) => !workers.has(workerOf(worker)));
    for (const name of workers.keys()) machines.changes.timeAbsence(name);
    stages.queue.cancelOrphans();
    stages.problemCloser.onBuildersChanged();
    stages.unservable.open();
    stages.dispatcher.open();
    stages.bisector.open();
    stages.missingSources.open();
  }

  /** Stops following the running builds, whose commands run on as when the master quits, and starts no more. */
  suspend(): void {
    this.stopStarting();
    this.suspension = this.stages.runner.close();
  }

  async resume(): Promise<void> {
    const { suspension } = this;
    await suspension;
    if (this.suspension !== suspension) return;
    this.suspension = undefined;
    if (!this.isConfigured) return;
    // After a failed write the schedulers remember more than is stored, so they start again from the store.
    this.stages.schedulers.close();
    this.apply();
  }

  async close(): Promise<void> {
    const { stages } = this;
    this.isConfigured = false;
    this.stopStarting();
    await Promise.all([
      stages.runner.close(),
      stages.reuser.close(),
      stages.jobGate.close(),
      stages.repositories.close(),
      stages.refs.close(),
      stages.pushPlanner.close(),
    ]);
    await stages.caches.close();
    await stages.pluginGuard.close();
    stages.schedulers.close();
    await stages.machines.close();
    stages.heldLocks.close();
    await stages.reporters.close();
  }

  private stopStarting(): void {
    const { stages } = this;
    this.isRunning = false;
    stages.unservable.close();
    stages.dispatcher.close();
    stages.bisector.close();
    stages.missingSources.close();
  }
}
