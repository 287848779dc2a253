import { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import { failFast } from './builds/fail-fast.ts';
import { PluginGuard } from './builds/plugin-guard/plugin-guard.ts';
import { Runner } from './builds/runner.ts';
import { builtIns } from './built-ins.ts';
import { CacheStore } from './caches/cache-store.ts';
import { Repositories } from './changes/repositories.ts';
import type { Clock } from './concurrency/clock.ts';
import type { EngineEvents } from './engine-events.ts';
import type { Home } from './files/home.ts';
import { Machines } from './machines.ts';
import type { Submission } from './model/buildset.ts';
import type { Change, NewChange } from './model/change.ts';
import type { Announce } from './model/events.ts';
import type { Farm } from './model/farm.ts';
import { machineOf, workerOf } from './model/machine-name.ts';
import { CommitReader } from './pipelines/commit-reader.ts';
import { BuilderListing } from './pipelines/listing.ts';
import { PushPlanner } from './pipelines/push-planner.ts';
import { endReplacedWork } from './pipelines/supersede.ts';
import { Bisector } from './problems/bisection/bisector.ts';
import { ProblemCloser } from './problems/closer.ts';
import { hasOwnFailure } from './problems/own-failure.ts';
import { ProblemTracker } from './problems/tracker.ts';
import { Dispatcher } from './queue/dispatch/dispatcher.ts';
import { HeldLocks } from './queue/held-locks.ts';
import { Pauses } from './queue/pauses.ts';
import { Queue } from './queue/queue.ts';
import { Rebuilds } from './queue/rebuilds.ts';
import { StepLocks } from './queue/step-locks.ts';
import { type Fits, UnservableRequests } from './queue/unservable.ts';
import { Vacancies } from './queue/vacancies.ts';
import { ReportPublisher } from './reporters/report-publisher.ts';
import { ReporterHost } from './reporters/reporter-host.ts';
import { Reuser } from './reuse/reuser.ts';
import { MissingSources } from './schedulers/missing-sources.ts';
import { SchedulerHost } from './schedulers/scheduler-host.ts';
import type { Configuration } from './sdk/catalog.ts';
import type { SecretReader } from './secrets/read-secret.ts';
import { RefTracker } from './status/ref-tracker.ts';
import { RefWriter } from './status/ref-writer.ts';
import { RepositoryStatus, type StatusDeps } from './status/repository-status.ts';
import { VerdictRecorder } from './status/verdict-recorder.ts';
import type { Store } from './store/store.ts';
import { JobGate } from './workflows/job-gate.ts';

interface EngineDeps {
  readonly home: Home;
  readonly farmId: string;
  readonly agentFile: string;
  readonly store: Store;
  readonly clock: Clock;
  readonly log: Logger;
  readonly announce: Announce;
  readonly readSecret: SecretReader;
  /** What `farm.yaml` defines. `listing` adds the builders of pipelines. */
  readonly configuration: () => Configuration;
  /** Where the master listens. */
  readonly url: () => string;
}

/**
 * Wires the flow: change → scheduler → plan → queue → build → step → worker.
 *
 * A stage is constructed after those that it calls, so the constructor reads from the workers back to the schedulers.
 * All that goes the other way is an event, and `subscribe` says who hears it. Nothing runs until the first `apply`.
 */
export class Engine {
  readonly listing: BuilderListing;
  readonly commitReader: CommitReader;
  readonly pushPlanner: PushPlanner;
  readonly pauses: Pauses;
  readonly heldLocks: HeldLocks;
  readonly queue: Queue;
  readonly machines: Machines;
  readonly repositories: Repositories;
  readonly caches: CacheStore;
  readonly runner: Runner;
  readonly dispatcher: Dispatcher;
  readonly schedulers: SchedulerHost;
  readonly rebuilds: Rebuilds;
  readonly bisector: Bisector;
  readonly missingSources: MissingSources;
  readonly reporters: ReporterHost;
  private readonly unservable: UnservableRequests;
  readonly statusOf: (repository: string) => RepositoryStatus;
  private readonly refs: RefTracker;
  private readonly verdicts: VerdictRecorder;
  private readonly pluginGuard: PluginGuard;
  private readonly reuser: Reuser;
  private readonly jobGate: JobGate;
  private readonly problems: ProblemTracker;
  private readonly problemCloser: ProblemCloser;
  private readonly publisher: ReportPublisher;
  private readonly events: EngineEvents = new EventEmitter();
  private isRunning = false;
  private isConfigured = false;
  /** Set while builds wait for free disk space. It resolves once the runner has let go of them all. */
  private suspension: Promise<void> | undefined;

  constructor(private readonly deps: EngineDeps) {
    const { home, farmId, agentFile, store, clock, log, announce, readSecret } = deps;
    const { events } = this;
    this.listing = new BuilderListing({ store, configured: deps.configuration });
    const configuration = (): Configuration => this.listing.configuration();
    const shared = { store, clock, log, announce, readSecret, configuration };
    const farm = (): Farm => configuration().farm;
    // A pipeline's request brings its commit's definition, so the queue must never lend it a listed one.
    const farmOfQueue = (): Farm => deps.configuration().farm;

    // What waits, and what holds it up. These only keep records: the dispatcher acts on them.
    this.pauses = new Pauses(store.settings, announce, () => events.emit('pausesChanged'));
    this.heldLocks = new HeldLocks(store.holdings, clock, announce, () => events.emit('lockReleased'));
    const stepLocks = new StepLocks(store.requests, this.heldLocks, () => events.emit('lockRequestsChanged'));
    const vacancies = new Vacancies(() => events.emit('vacanciesChanged'));
    this.queue = new Queue(store, clock, farmOfQueue, {
      onSubmitted: (buildset, builders) => events.emit('buildsetSubmitted', buildset, builders),
      onChanged: () => events.emit('queueChanged'),
      onFinished: (buildset) => events.emit('buildsetFinished', buildset),
    });

    // Status: the history of each ref, and the builders' verdicts on its commits.
    const writer = new RefWriter(store, announce);
    this.refs = new RefTracker({
      ...{ store, clock, log, writer },
      repositories: () => this.repositories.snapshot(),
      onDeleted: (ref) => events.emit('refDeleted', ref),
    });
    this.verdicts = new VerdictRecorder({ store, writer, farm });
    const status: StatusDeps = {
      store,
      farm,
      hasBuilder: (builder, branch) => this.listing.has(builder, branch),
    };
    this.statusOf = (repository) => new RepositoryStatus(status, repository);

    // Where steps run, and where their source comes from.
    this.machines = new Machines({
      ...shared,
      ...{ home, farmId, agentFile, events },
      pauses: this.pauses,
      isRunning: () => this.isRunning,
      isSuspended: () => this.suspension !== undefined,
    });
    this.repositories = new Repositories(
      {
        ...shared,
        submit: (changes) => this.submitChanges(changes),
        onPollEnded: () => events.emit('pollEnded'),
        onPolled: (name, poll) => this.refs.onPolled(name, poll).then(() => this.pushPlanner.wake(name)),
      },
      home,
    );

    // The runner takes builds through their steps.
    this.pluginGuard = new PluginGuard({ markerFile: home.pluginMarker, builtIns, store, log });
    this.caches = new CacheStore({ home, store, clock, log, limits: () => farm().retention.caches });
    this.runner = new Runner({
      ...shared,
      caches: this.caches,
      home,
      queue: this.queue,
      heldLocks: this.heldLocks,
      stepLocks,
      vacancies,
      pluginGuard: this.pluginGuard,
      masterWorker: this.machines.masterWorker,
      repositories: () => this.repositories.snapshot(),
      lease: (machine) => this.machines.pool.lease(machine),
      isOnline: (machine) => this.machines.isOnline(machine),
      onResolved: (repository, found, isLatest) => this.refs.onResolved(repository, found, isLatest),
      hasOwnFailure: (build, run) => hasOwnFailure(store, store.builds.get(build), run),
      onCheckedOut: (build) => events.emit('buildCheckedOut', build),
      onFinished: (build, result) => events.emit('buildFinished', build, result),
    });

    // A request whose inputs are those of a build that passed is answered by that build.
    this.reuser = new Reuser({
      ...shared,
      queue: this.queue,
      isBuiltIn: (type) => Object.hasOwn(builtIns.steps, type),
      repositories: () => this.repositories.snapshot(),
      onReused: (reuse) => events.emit('requestReused', reuse),
    });

    // The dispatcher turns queued requests into builds, and hands them to the runner.
    const fits: Fits = (machine, requires) => this.machines.labels.fits(machine, requires);
    this.jobGate = new JobGate({
      store,
      log,
      farm,
      fits,
      queue: this.queue,
      stop: (build, reason) => this.runner.stop(build, reason),
    });
    this.unservable = new UnservableRequests({
      store,
      farm,
      fits,
      onMarked: (...marked) => events.emit('requestUnservable', ...marked),
    });
    this.dispatcher = new Dispatcher({
      ...shared,
      fits,
      queue: this.queue,
      pauses: this.pauses,
      heldLocks: this.heldLocks,
      stepLocks,
      holdsBack: (request, builder, buildset) =>
        this.jobGate.holdsBack(request, builder) || this.reuser.holdsBack(request, builder, buildset),
      vacancies,
      onJoined: (machine) => this.machines.fleets.of(workerOf(machine))?.onBuildStarted(machine),
      listener: { onStarted: (build) => events.emit('buildStarted', build) },
      isOnline: (machine) => this.machines.isOnline(machine) && !this.machines.sweeper.isSweeping(machine),
      unavailability: (machine) => this.machines.unavailability(machine),
      capacityOf: (worker) => this.machines.fleets.of(worker)?.capacity,
      onDemand: (demand) => this.machines.fleets.review(demand),
      start: (build, error) => {
        this.machines.fleets.of(build.worker)?.onBuildStarted(machineOf(build));
        this.runner.start(build, error);
      },
    });

    // Schedulers, pipelines, rebuilds and bisections submit build sets to the queue, which has each planned.
    const submitByName = (submission: Submission): number =>
      this.queue.submit(this.listing.atDefaultBranch(submission));
    this.schedulers = new SchedulerHost({ ...shared, submit: submitByName });
    this.commitReader = new CommitReader({ ...shared, repositories: () => this.repositories.snapshot() });
    this.pushPlanner = new PushPlanner({
      ...shared,
      farm,
      listing: this.listing,
      reader: this.commitReader,
      submit: (submission) => this.queue.submit(submission),
      onPlanned: (commit, buildset) => events.emit('pushPlanned', commit, buildset),
      onListed: () => events.emit('buildersListed'),
      onRemoved: () => events.emit('buildersRemoved'),
      onErrors: (commit, errors) => events.emit('pipelineErrors', commit, errors),
    });
    this.rebuilds = new Rebuilds(store, this.queue, farmOfQueue);
    this.bisector = new Bisector({
      ...shared,
      listing: this.listing,
      commitReader: this.commitReader,
      queue: this.queue,
      repositories: () => this.repositories.snapshot(),
      isAvailable: (worker) => this.machines.isAvailable(worker),
      stopBuild: (build, reason) => this.runner.stop(build, reason),
      onCulprit: (problems) => events.emit('culpritFound', problems),
    });
    this.problems = new ProblemTracker(store, log, this.bisector);
    this.problemCloser = new ProblemCloser({
      store,
      clock,
      hasBuilder: status.hasBuilder,
      bisector: this.bisector,
    });
    this.missingSources = new MissingSources({
      ...shared,
      pollError: (name) => this.repositories.poller(name)?.error ?? null,
    });

    // Reporters hear of results. One such as IRC also forces and stops builds, as a user does.
    const farmUrl = (): string => farm().web.publicUrl ?? deps.url();
    this.reporters = new ReporterHost({
      ...shared,
      home: home.folder,
      farmUrl,
      engineControls: {
        isOnline: (worker) => this.machines.workers.isReachable(worker),
        isPaused: (builder) => this.pauses.isFarmPaused() || this.pauses.isBuilderPaused(builder),
        submit: submitByName,
        stop: (build, reason) => this.runner.stop(build, reason),
      },
    });
    this.publisher = new ReportPublisher({ store, log, farm, farmUrl, reporters: this.reporters });

    this.subscribe();
  }

  private subscribe(): void {
    const { events, machines, heldLocks, queue, runner, dispatcher } = this;
    const { schedulers, bisector, problems, publisher } = this;

    // Status comes first, since the other listeners ask it.
    events.on('changesAdded', (changes) => this.refs.onChanges(changes));
    events.on('buildFinished', (build, result) => this.verdicts.onBuildFinished(build, result));
    events.on('requestReused', (reuse) => this.verdicts.onReused(reuse));
    events.on('buildsetFinished', (buildset) => this.verdicts.onBuildsetFinished(buildset));

    events.on('changesAdded', (changes) => schedulers.onChange(...changes));
    events.on('changesAdded', (changes) => this.pushPlanner.onChanges(changes));
    events.on('refDeleted', (ref) => this.problemCloser.onRefDeleted(ref));
    events.on('refDeleted', (ref) => this.pushPlanner.onRefDeleted(ref));
    for (const event of ['changesAdded', 'pollEnded', 'refDeleted'] as const)
      events.on(event, () => this.missingSources.wake());
    events.on('pipelineErrors', (commit, errors) => publisher.onPipelineErrors(commit, errors));
    events.on('pushPlanned', (...push) =>
      endReplacedWork({ store: this.deps.store, queue, runner }, ...push),
    );
    events.on('buildersRemoved', () => this.problemCloser.onBuildersChanged());
    events.on('buildersListed', () => {
      this.reporters.configure();
      schedulers.configure(this.listing.configuration());
      this.deps.announce({ type: 'farm' });
    });

    events.on('buildsetSubmitted', (buildset, builders) => runner.supersede(buildset, builders));
    events.on('buildsetSubmitted', ({ id }) => this.unservable.reviewBuildset(id));
    events.on('buildsetFinished', (buildset) => {
      runner.children.onFinished(buildset.id);
      schedulers.onBuildsetFinished(buildset);
      problems.onBuildsetFinished(buildset);
      bisector.onBuildsetFinished(buildset);
    });

    events.on('requestUnservable', (...marked) => publisher.onUnservable(...marked));
    events.on('buildStarted', (build) => publisher.onStarted(build));
    events.on('buildCheckedOut', (build) => publisher.onCheckedOut(build));
    events.on('buildFinished', (build, result) => {
      problems.onBuildFinished(build);
      this.problemCloser.onBuildFinished(build);
      queue.settle(build, result);
      failFast(
        { store: this.deps.store, farm: this.deps.configuration().farm, queue, runner },
        build,
        result,
      );
      publisher.onFinished(build.id);
    });
    events.on('requestReused', (reuse) => publisher.onReused(reuse));
    events.on('buildStarted', (build) => this.reuser.recorder.onStarted(build));
    events.on('buildCheckedOut', (build) => this.reuser.recorder.onProgress(build));
    events.on('buildFinished', (build, result) => this.reuser.onBuildFinished(build, result));
    events.on('culpritFound', (found) => publisher.onCulprit(found));

    events.on('connectionChanged', (machine) => machines.changes.onMachineChanged(machine));
    events.on('fleetChanged', (worker) => machines.changes.onWorkerChanged(worker));
    events.on('requestUnservable', (request, builder) => this.jobGate.onUnservable(request, builder));
    events.on('queueChanged', () => this.jobGate.wake());
    events.on('labelsChanged', () => this.unservable.reviewAll());
    events.on('machineCleared', (machine) => heldLocks.confirm(({ worker }) => worker === machine));
    events.on('machineLost', (machine, reason) => runner.giveUp(machine, reason));
    events.on('workerMissing', (worker, error) => publisher.onMissing(worker, error));
    events.on('pausesChanged', () => {
      if (this.isRunning) machines.connect();
    });

    // Each of these may let a request or a step go ahead.
    const wake = (): void => dispatcher.wake();
    events.on('queueChanged', wake);
    events.on('lockRequestsChanged', wake);
    events.on('vacanciesChanged', wake);
    events.on('lockReleased', wake);
    events.on('pausesChanged', wake);
    events.on('availabilityChanged', wake);
  }

  /** Puts the present configuration into effect. The first call resumes the builds that were running. */
  apply(): void {
    const { store, clock } = this.deps;
    const { machines } = this;
    this.pushPlanner.configure();
    const configuration = this.listing.configuration();
    const { workers } = configuration.farm;
    this.reporters.configure();
    this.repositories.configure(configuration);
    this.schedulers.configure(configuration);
    machines.fleets.configure(workers);
    this.isConfigured = true;
    if (this.isRunning) store.notes.addReload(clock.now());
    else {
      machines.connect(new Set([...store.builds.running(), ...store.splits.runningParts()].map(machineOf)));
      if (this.suspension) return;
      this.isRunning = true;
      this.runner.resumeAll();
    }
    machines.connect();
    this.heldLocks.confirm(({ worker }) => !workers.has(workerOf(worker)));
    for (const name of workers.keys()) machines.changes.timeAbsence(name);
    this.queue.cancelOrphans();
    this.problemCloser.onBuildersChanged();
    this.unservable.open();
    this.dispatcher.open();
    this.bisector.open();
    this.missingSources.open();
  }

  /** Lets go of the running builds, as a master that quits does, and starts no more. */
  suspend(): void {
    this.stopStarting();
    this.suspension = this.runner.close();
  }

  async resume(): Promise<void> {
    const { suspension } = this;
    await suspension;
    if (this.suspension !== suspension) return;
    this.suspension = undefined;
    if (!this.isConfigured) return;
    // After a failed write the schedulers remember more than is stored, so they start again from the store.
    this.schedulers.close();
    this.apply();
  }

  submitChanges(changes: readonly NewChange[]): Change[] {
    const { store, clock } = this.deps;
    return store.transaction(() => {
      const stored = changes.map((change) => store.changes.add(change, clock.now()));
      this.events.emit('changesAdded', stored);
      return stored;
    });
  }

  async close(): Promise<void> {
    this.isConfigured = false;
    this.stopStarting();
    await Promise.all([
      this.runner.close(),
      this.reuser.close(),
      this.jobGate.close(),
      this.repositories.close(),
      this.refs.close(),
      this.pushPlanner.close(),
    ]);
    await this.caches.close();
    await this.pluginGuard.close();
    this.schedulers.close();
    await this.machines.close();
    this.heldLocks.close();
    await this.reporters.close();
  }

  private stopStarting(): void {
    this.isRunning = false;
    this.unservable.close();
    this.dispatcher.close();
    this.bisector.close();
    this.missingSources.close();
  }
}
