import { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import { PluginGuard } from '../builds/plugin-guard/plugin-guard.ts';
import { Runner } from '../builds/runner.ts';
import { builtIns } from '../built-ins.ts';
import { CacheStore } from '../caches/cache-store.ts';
import { Repositories } from '../changes/repositories.ts';
import type { Clock } from '../concurrency/clock.ts';
import type { EngineEvents } from './events.ts';
import type { Home } from '../files/home.ts';
import { Machines } from './machines.ts';
import type { Submission } from '../model/buildset.ts';
import type { Change, NewChange } from '../model/source/change.ts';
import type { Announce } from '../model/events.ts';
import type { Farm } from '../model/farm.ts';
import { machineOf, workerOf } from '../model/machine-name.ts';
import { CommitReader } from '../pipelines/commit-reader.ts';
import { BuilderListing } from '../pipelines/listing.ts';
import { PushPlanner } from '../pipelines/push-planner.ts';
import { Bisector } from '../problems/bisection/bisector.ts';
import { ProblemCloser } from '../problems/closer.ts';
import { hasOwnFailure } from '../problems/own-failure.ts';
import { ProblemTracker } from '../problems/tracker.ts';
import { Dispatcher } from '../queue/dispatch/dispatcher.ts';
import { HeldLocks } from '../queue/held-locks.ts';
import { Pauses } from '../queue/pauses.ts';
import { Queue } from '../queue/queue.ts';
import { Rebuilds } from '../queue/rebuilds.ts';
import { StepLocks } from '../queue/step-locks.ts';
import { type Fits, UnservableRequests } from '../queue/unservable.ts';
import { Vacancies } from '../queue/vacancies.ts';
import { ReportPublisher } from '../reporters/report-publisher.ts';
import { ReporterHost } from '../reporters/reporter-host.ts';
import { Reuser } from '../reuse/reuser.ts';
import { MissingSources } from '../schedulers/missing-sources.ts';
import { SchedulerHost } from '../schedulers/scheduler-host.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { SecretReader } from '../secrets/read-secret.ts';
import { RefTracker } from '../status/ref-tracker.ts';
import { RefWriter } from '../status/ref-writer.ts';
import { RepositoryStatus, type StatusDeps } from '../status/repository-status.ts';
import { VerdictRecorder } from '../status/verdict-recorder.ts';
import type { Store } from '../store/store.ts';
import { JobGate } from '../workflows/job-gate.ts';

export interface EngineDeps {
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

interface StagesDeps extends EngineDeps {
  /** Whether the engine starts builds. */
  readonly isRunning: () => boolean;
  /** Whether builds wait for free disk space. */
  readonly isSuspended: () => boolean;
}

/**
 * Wires the flow: change → scheduler → plan → queue → build → step → worker.
 *
 * A stage is constructed after those that it calls, so the constructor reads from the workers back to the schedulers.
 * All that goes the other way is an event, and `subscriptions.ts` says who hears it.
 */
export class Stages {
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
  readonly unservable: UnservableRequests;
  readonly statusOf: (repository: string) => RepositoryStatus;
  readonly refs: RefTracker;
  readonly verdicts: VerdictRecorder;
  readonly pluginGuard: PluginGuard;
  readonly reuser: Reuser;
  readonly jobGate: JobGate;
  readonly problems: ProblemTracker;
  readonly problemCloser: ProblemCloser;
  readonly publisher: ReportPublisher;
  readonly events: EngineEvents = new EventEmitter();

  constructor(private readonly deps: StagesDeps) {
    const { home, farmId, agentFile, store, clock, log, announce, readSecret } = deps;
    const { events } = this;
    this.listing = new BuilderListing({ store, configured: deps.configuration });
    const configuration = (): Configuration => this.listing.configuration();
    const shared = { store, clock, log, announce, readSecret, configuration };
    const farm = (): Farm => configuration().farm;
    // A pipeline's request carries the definition from its own commit, so the queue must not see the listed
    // definitions.
    const farmOfQueue = (): Farm => deps.configuration().farm;

    // The waiting requests, and the locks and pauses that hold them up. These only keep records, on which the
    // dispatcher acts.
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
      isRunning: deps.isRunning,
      isSuspended: deps.isSuspended,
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

    // If a build has passed with the same inputs as a request, the request reuses that build's result.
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
      onComputed: (buildset, builders) => events.emit('matrixComputed', buildset, builders),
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
    this.commitReader = new CommitReader({
      ...shared,
      repositories: () => this.repositories.snapshot(),
      actionMirrors: () => this.runner.actionMirrors,
    });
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
  }

  submitChanges(changes: readonly NewChange[]): Change[] {
    const { store, clock } = this.deps;
    return store.transaction(() => {
      const stored = changes.map((change) => store.changes.add(change, clock.now()));
      this.events.emit('changesAdded', stored);
      return stored;
    });
  }
}
