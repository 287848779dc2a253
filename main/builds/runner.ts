import { setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import type { CacheStore } from '../caches/cache-store.ts';
import { TurnLimiter } from '../concurrency/turn-limiter.ts';
import { messageOf, UserError } from '../errors/user-error.ts';
import type { Home } from '../files/home.ts';
import { buildLabel } from '../model/build-label.ts';
import { machineOf } from '../model/machine-name.ts';
import { policyOf } from '../model/policy.ts';
import type { Result } from '../model/result.ts';
import { canBeSuperseded, hasNewerSource, mergeKey } from '../queue/merge.ts';
import type { Queue } from '../queue/queue.ts';
import type { StepLocks } from '../queue/step-locks.ts';
import type { Vacancies } from '../queue/vacancies.ts';
import type { Repository } from '../sdk/repository.ts';
import type { CommandRunner, Worker, WorkerLease } from '../sdk/worker.ts';
import { BuildSecrets } from '../secrets/build-secrets.ts';
import type { SecretReader } from '../secrets/read-secret.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import type { Part } from '../store/builds/splits.ts';
import type { Store } from '../store/store.ts';
import { ActionMirrors } from '../vcs/git/action-mirrors.ts';
import { Children } from './children.ts';
import { BackgroundCommands } from './commands/background-commands.ts';
import type { BuildSetup, BuildVariables, BuildWorkers } from './context.ts';
import { BUILDS_TO_LEARN_FROM, expectationsOf } from './eta.ts';
import { type BuildEnding, finishBuild, type FinishDeps } from './finish-build.ts';
import { Shutdown } from './interruption.ts';
import { jobStepTypes } from './job/job-step-types.ts';
import type { PluginGuard } from './plugin-guard/plugin-guard.ts';
import { runStepTypes } from './run/run-step-types.ts';
import { RunningBuild } from './running-build.ts';
import { setupStepTypes } from './setup/setups.ts';
import { stepWithSideEffects } from './side-effects.ts';
import { failoverPartOf, moveBuild, type PartDeps } from './split/parts.ts';
import { SplitStep } from './split/split-step.ts';
import { forbid } from './step/confinement.ts';
import { checkSecretGrant } from './step/grant.ts';
import type { StepContext } from './step/run-step.ts';

export interface RunnerDeps extends FinishDeps {
  readonly store: StepContext['store'] & Pick<Store, 'secretUses' | 'settled'>;
  readonly home: Home;
  readonly log: Logger;
  /** Trigger steps submit to it, and a superseded build gives its requests back to it. */
  readonly queue: Pick<Queue, 'submit' | 'cancelWaiting' | 'takeBack'>;
  readonly heldLocks: FinishDeps['heldLocks'] & PartDeps['heldLocks'];
  readonly stepLocks: StepLocks;
  readonly vacancies: Vacancies;
  readonly caches: CacheStore;
  readonly masterWorker: CommandRunner;
  readonly readSecret: SecretReader;
  readonly pluginGuard: Pick<PluginGuard, 'catalogFor'>;
  repositories(): ReadonlyMap<string, Repository>;
  lease(machine: string): WorkerLease | undefined;
  readonly hasOwnFailure: StepContext['hasOwnFailure'];
  readonly onResolved: StepContext['onResolved'];
  /** Called inside the transaction that records a build's revision. */
  onCheckedOut(build: number): void;
}

interface Running {
  readonly build: RunningBuild;
  readonly split: SplitStep | undefined;
  /** Aborting this stops following this one build and leaves its commands running, as when the master quits. */
  readonly detach: AbortController;
  readonly done: Promise<void>;
}

/** The machine for which a context is made. */
interface Place {
  readonly part?: Part;
  readonly worker: Worker;
  readonly shutdown: AbortSignal;
  /** Called if a background command on that machine is lost. */
  readonly stop: (reason: string, result: Result) => void;
}

/**
 * The ends of steps are spread over turns of the event loop, since each takes a few milliseconds to record and
 * hundreds may come at once.
 */
const STEP_ENDS_PER_TURN = 2;

/** Starts, resumes and stops builds. */
export class Runner {
  readonly children: Children;
  private readonly running = new Map<number, Running>();
  private readonly stepEnds = new TurnLimiter(STEP_ENDS_PER_TURN);
  private shutdown = new AbortController();
  /** `resumeAll` replaces the mirrors, since `close` aborts their signal for good. */
  actionMirrors: ActionMirrors;

  constructor(private readonly deps: RunnerDeps) {
    this.children = new Children(deps.store, deps.queue, (build, reason) => this.stop(build, reason));
    this.actionMirrors = new ActionMirrors(deps.home, this.shutdown.signal);
  }

  /** Goes on with the builds that the store says are running. Call it at the start, or once a `close` is over. */
  resumeAll(): void {
    this.shutdown = new AbortController();
    this.actionMirrors = new ActionMirrors(this.deps.home, this.shutdown.signal);
    for (const build of this.deps.store.builds.running()) this.start(build);
  }

  /** Runs a build that has been recorded. With an `error`, it ends the build at once with that text. */
  start(build: Build, error?: string): void {
    const { deps } = this;
    const finish = (ending: BuildEnding): void => finishBuild(deps, build, ending);
    const machine = machineOf(build);
    const lease = error === undefined ? deps.lease(machine) : undefined;
    if (!lease) {
      const ending: BuildEnding =
        error === undefined ? endingWithoutWorker(build) : { result: 'exception', text: error };
      if (this.moveToOtherPart(build, ending.text)) this.start(deps.store.builds.get(build.id));
      else finish(ending);
      return;
    }
    const detach = new AbortController();
    const shutdown = AbortSignal.any([this.shutdown.signal, detach.signal]);
    setMaxListeners(0, shutdown);
    const stop: Place['stop'] = (reason, result) =>
      this.stop(deps.store.builds.get(build.id), reason, result);
    const context = this.contextOf(build, { worker: lease.worker, shutdown, stop });
    const split = SplitStep.open(
      {
        ...deps,
        contextOf: (part, worker, onLost) => this.contextOf(build, { part, worker, shutdown, stop: onLost }),
      },
      context,
    );
    const running = new RunningBuild(
      context,
      () => deps.isOnline(machine),
      ({ text, result }) => stop(text, result),
      split,
    );
    const done = running
      .run(finish)
      .catch(async (thrown: unknown) => {
        await Promise.allSettled([split?.close(), context.background.endAll()]);
        if (!shutdown.aborted) this.onInternalError(build, thrown);
      })
      .finally(async () => {
        // The lease is kept until the pending commits are done, since each then tells the worker to forget a
        // command.
        await deps.store.settled();
        this.running.delete(build.id);
        lease.release();
      });
    this.running.set(build.id, { build: running, split, detach, done });
  }

  /** The first stop ends the present step and leaves the `alwaysRun` steps. A second ends those too. */
  stop(build: Build, reason: string, result: Result = 'cancelled'): void {
    const { store } = this.deps;
    if (build.result !== null) throw new UserError('conflict', `${buildLabel(build)} has already finished.`);
    const unfinished = store.steps.ofBuild(build.id).filter(({ result }) => result === null);
    const stoppedStep = unfinished.at(build.stopReason === null ? 0 : -1)?.position ?? null;
    store.builds.update(build, {
      stopReason: build.stopReason ?? reason,
      stopResult: build.stopResult ?? result,
      stoppedStep,
    });
    // The process is ended only after the caller's transaction, which may still be rolled back.
    queueMicrotask(() => this.running.get(build.id)?.build.onStop());
  }

  /**
   * Ends the builds of a machine that is gone or has been away too long, so that their requests are queued again.
   * A split build goes on without it, if it can.
   */
  giveUp(machine: string, reason: string): void {
    for (const build of this.deps.store.builds.running()) {
      const running = this.running.get(build.id);
      if (machineOf(build) !== machine) running?.split?.pool.onMachineLost(machine, reason);
      else if (running && failoverPartOf(this.deps, build)) this.failOver(build, running, reason);
      else this.stop(build, reason, 'retry');
    }
  }

  /** Stops the builds that a new set makes pointless, where their builder asks for that. */
  supersede(newer: Buildset, builders: readonly string[]): void {
    const { store, queue } = this.deps;
    if (!canBeSuperseded(newer)) return;
    for (const build of store.builds.running()) {
      if (!builders.includes(build.builder) || build.stopReason !== null) continue;
      const { cancelSuperseded } = store.builds.definition(build.id);
      const older = store.buildsets.get(build.buildset);
      if (!cancelSuperseded || !canBeSuperseded(older) || mergeKey(older) !== mergeKey(newer)) continue;
      if (!hasNewerSource(newer, older) || stepWithSideEffects(store, build)) continue;
      if (queue.takeBack(build, newer)) this.stop(build, 'superseded by a newer commit');
    }
  }

  /** Stops following every build. Their commands keep running without the master. */
  async close(): Promise<void> {
    this.shutdown.abort(new Shutdown());
    await Promise.all([...this.running.values()].map(({ done }) => done));
  }

  /**
   * Stops following a split build whose machine is lost, and resumes it from the store on the machine of another
   * part.
   */
  private failOver({ id }: Build, { detach, done }: Running, reason: string): void {
    const { store, log } = this.deps;
    const { signal } = this.shutdown;
    if (detach.signal.aborted) return;
    detach.abort(new Shutdown());
    done
      .then(() => {
        const build = store.builds.get(id);
        if (signal.aborted || build.result !== null) return;
        if (!this.moveToOtherPart(build, reason)) this.stop(build, reason, 'retry');
        this.start(store.builds.get(id));
      })
      .catch((error: unknown) => log.error({ err: error }, 'A build could not move to another worker'));
  }

  private moveToOtherPart(build: Build, reason: string): boolean {
    const target = failoverPartOf(this.deps, build);
    if (target) moveBuild(this.deps, build, target, reason);
    return target !== undefined;
  }

  private contextOf(whole: Build, { part, worker, shutdown, stop }: Place): StepContext {
    const { deps } = this;
    const build = part ? { ...whole, worker: part.worker, instance: part.instance } : whole;
    const { store, clock, log, home, masterWorker, stepLocks } = deps;
    const { farm, catalog } = deps.configuration();
    const policy = policyOf(build);
    const definition = store.builds.definition(build.id);
    const readSecret: SecretReader = (secret, signal) => {
      checkSecretGrant(definition, farm, store.buildsets.get(build.buildset), secret.name);
      if (!policy.getsSecrets) forbid(`have the secret "${secret.name}"`);
      return deps.readSecret(secret, signal);
    };
    const guarded = deps.pluginGuard.catalogFor(build.id, catalog);
    const steps = {
      ...guarded.steps,
      ...setupStepTypes(() => context),
      ...jobStepTypes(() => context),
      ...runStepTypes(() => context),
    };
    const setup: BuildSetup = {
      build,
      part: part?.id ?? null,
      definition,
      policy,
      configuration: { farm, catalog: { ...guarded, steps } },
    };
    const variables: BuildVariables = {
      secrets: new BuildSecrets({ store, readSecret }, farm.secrets),
      ...(part
        ? store.splits.variablesOf(part.id)
        : { properties: store.builds.properties(build.id), environment: store.builds.environment(build.id) }),
    };
    const workers: BuildWorkers = { worker, masterWorker, shutdown };
    const context: StepContext = {
      ...setup,
      ...variables,
      ...workers,
      ...{ store, clock, log, home, stepLocks, children: this.children, stepEnds: this.stepEnds },
      background: new BackgroundCommands({ ...setup, ...variables, ...workers, store, clock }, stop),
      caches: deps.caches,
      actionMirrors: this.actionMirrors,
      repositories: deps.repositories(),
      expectations: expectationsOf(store.steps.passedLately(build.builder, BUILDS_TO_LEARN_FROM)),
      hasOwnFailure: deps.hasOwnFailure,
      onResolved: deps.onResolved,
      onCheckedOut: (id) => deps.onCheckedOut(id),
    };
    return context;
  }

  private onInternalError(build: Build, error: unknown): void {
    this.deps.log.error({ err: error }, `${buildLabel(build)} ended with an internal error`);
    finishBuild(this.deps, build, { result: 'exception', text: messageOf(error), busyUntil: Infinity });
  }
}

function endingWithoutWorker(build: Build): BuildEnding {
  if (build.instance !== null) return { result: 'retry', text: `instance ${machineOf(build)} is gone` };
  const text = `worker ${build.worker} was removed from farm.yaml while the master was not running`;
  return { result: 'exception', text };
}
