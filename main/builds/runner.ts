import { setMaxListeners } from 'node:events';
import { TurnLimiter } from '../concurrency/turn-limiter.ts';
import { messageOf, UserError } from '../errors/user-error.ts';
import { buildLabel } from '../model/build-label.ts';
import { machineOf } from '../model/machine-name.ts';
import { policyOf } from '../model/policy.ts';
import type { Result } from '../model/result.ts';
import { canBeSuperseded, hasNewerSource, mergeKey } from '../queue/merge.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { Repository } from '../sdk/repository.ts';
import type { WorkerLease } from '../sdk/worker.ts';
import { BuildSecrets } from '../secrets/build-secrets.ts';
import type { SecretReader } from '../secrets/read-secret.ts';
import type { Build } from '../store/builds.ts';
import type { Buildset } from '../store/buildsets.ts';
import { Children } from './children.ts';
import type { Services } from './context.ts';
import { BUILDS_TO_LEARN_FROM, expectationsOf } from './eta.ts';
import { Shutdown } from './interruption.ts';
import type { PluginGuard } from './plugin-guard/plugin-guard.ts';
import { finishBuild, RunningBuild } from './running-build.ts';
import { stepWithSideEffects } from './side-effects.ts';
import { forbid } from './step/confinement.ts';

export interface RunnerDeps extends Services {
  readonly pluginGuard: Pick<PluginGuard, 'catalogFor'>;
  configuration(): Configuration;
  repositories(): ReadonlyMap<string, Repository>;
  lease(machine: string): WorkerLease | undefined;
}

/** Recording the end of a step, and perhaps of its build, takes a few milliseconds, and hundreds may end at once. */
const STEP_ENDS_PER_TURN = 2;

/** Starts, resumes and stops builds. */
export class Runner {
  readonly children: Children;
  private readonly running = new Map<number, { build: RunningBuild; done: Promise<void> }>();
  private readonly stepEnds = new TurnLimiter(STEP_ENDS_PER_TURN);
  private shutdown = new AbortController();

  constructor(private readonly deps: RunnerDeps) {
    this.children = new Children(deps.store, deps.queue, (build, reason) => this.stop(build, reason));
  }

  /** At the start, or once a `close` is over. */
  resumeAll(): void {
    this.shutdown = new AbortController();
    setMaxListeners(0, this.shutdown.signal);
    for (const build of this.deps.store.builds.running()) this.start(build);
  }

  start(build: Build, refusal?: string): void {
    const { deps } = this;
    if (refusal !== undefined) {
      finishBuild(deps, build, { result: 'exception', text: refusal }, 0);
      return;
    }
    const lease = deps.lease(machineOf(build));
    if (!lease && build.instance !== null) {
      finishBuild(deps, build, { result: 'retry', text: `instance ${machineOf(build)} is gone` }, 0);
      return;
    }
    if (!lease) {
      const text = `worker ${build.worker} was removed from farm.yaml while the master was away`;
      finishBuild(deps, build, { result: 'exception', text }, 0);
      return;
    }
    const policy = policyOf(build);
    const readSecret: SecretReader = (secret, signal) => {
      if (!policy.getsSecrets) forbid(`have the secret "${secret.name}"`);
      return deps.readSecret(secret, signal);
    };
    const { farm, catalog } = deps.configuration();
    const running = new RunningBuild({
      ...deps,
      build,
      policy,
      definition: deps.store.builds.definition(build.id),
      properties: deps.store.builds.properties(build.id),
      configuration: { farm, catalog: deps.pluginGuard.catalogFor(build.id, catalog) },
      repositories: deps.repositories(),
      worker: lease.worker,
      secrets: new BuildSecrets({ store: deps.store, readSecret }, farm.secrets),
      children: this.children,
      stepEnds: this.stepEnds,
      expectations: expectationsOf(deps.store.steps.passedLately(build.builder, BUILDS_TO_LEARN_FROM)),
      shutdown: this.shutdown.signal,
    });
    const done = running
      .run()
      .catch((error: unknown) => this.onFault(build, error))
      .finally(async () => {
        // Its worker is still to be told which commands it may forget.
        await deps.store.settled();
        this.running.delete(build.id);
        lease.release();
      });
    this.running.set(build.id, { build: running, done });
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
    // The caller's transaction may still be rolled back, and an ended process cannot be.
    queueMicrotask(() => this.running.get(build.id)?.build.onStop());
  }

  /** Ends the builds of a machine that is gone or has been away too long, so that their requests are queued again. */
  giveUp(machine: string, reason: string): void {
    for (const build of this.deps.store.builds.running()) {
      if (machineOf(build) === machine) this.stop(build, reason, 'retry');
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

  /** Lets go of every build, which runs on without the master. */
  async close(): Promise<void> {
    this.shutdown.abort(new Shutdown());
    await Promise.all([...this.running.values()].map(({ done }) => done));
  }

  private onFault(build: Build, error: unknown): void {
    if (this.shutdown.signal.aborted) return;
    this.deps.log.error({ err: error }, `${buildLabel(build)} met a fault in Headrace`);
    finishBuild(this.deps, build, { result: 'exception', text: messageOf(error) }, Infinity);
  }
}
