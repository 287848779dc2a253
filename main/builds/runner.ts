import { setMaxListeners } from 'node:events';
import { buildLabel } from '../model/build-label.ts';
import type { Configuration } from '../model/catalog.ts';
import { machineOf } from '../model/machine-name.ts';
import { policyOf } from '../model/policy.ts';
import { messageOf, Refusal } from '../model/refusal.ts';
import type { Repository } from '../model/repository.ts';
import type { Result } from '../model/result.ts';
import type { WorkerLease } from '../model/worker.ts';
import { canBeSuperseded, hasNewerSource, mergeKey } from '../queue/merge.ts';
import { BuildSecrets } from '../secrets/build-secrets.ts';
import type { SecretReader } from '../secrets/read-secret.ts';
import type { Build } from '../store/builds.ts';
import type { Buildset } from '../store/buildsets.ts';
import { Children } from './children.ts';
import { forbid } from './confinement.ts';
import type { Services } from './context.ts';
import { BUILDS_TO_LEARN_FROM, expectationsOf } from './eta.ts';
import { Shutdown } from './interruption.ts';
import type { PluginGuard } from './plugin-guard/plugin-guard.ts';
import { finishBuild, RunningBuild } from './running-build.ts';
import { stepWithSideEffects } from './side-effects.ts';
import { TurnLimiter } from './turn-limiter.ts';

export interface RunnerParts extends Services {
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

  constructor(private readonly parts: RunnerParts) {
    this.children = new Children(parts.store, parts.queue, (build, reason) => this.stop(build, reason));
  }

  /** At the start, or once a `close` is over. */
  resumeAll(): void {
    this.shutdown = new AbortController();
    setMaxListeners(0, this.shutdown.signal);
    for (const build of this.parts.store.builds.running()) this.start(build);
  }

  start(build: Build, refusal?: string): void {
    const { parts } = this;
    if (refusal !== undefined) {
      finishBuild(parts, build, { result: 'exception', text: refusal }, 0);
      return;
    }
    const lease = parts.lease(machineOf(build));
    if (!lease && build.instance !== null) {
      finishBuild(parts, build, { result: 'retry', text: `instance ${machineOf(build)} is gone` }, 0);
      return;
    }
    if (!lease) {
      const text = `worker ${build.worker} was removed from farm.yaml while the master was away`;
      finishBuild(parts, build, { result: 'exception', text }, 0);
      return;
    }
    const policy = policyOf(build);
    const readSecret: SecretReader = (secret, signal) => {
      if (!policy.getsSecrets) forbid(`have the secret "${secret.name}"`);
      return parts.readSecret(secret, signal);
    };
    const { farm, catalog } = parts.configuration();
    const running = new RunningBuild({
      ...parts,
      build,
      policy,
      definition: parts.store.builds.definition(build.id),
      properties: parts.store.builds.properties(build.id),
      configuration: { farm, catalog: parts.pluginGuard.catalogFor(build.id, catalog) },
      repositories: parts.repositories(),
      worker: lease.worker,
      secrets: new BuildSecrets({ store: parts.store, readSecret }, farm.secrets),
      children: this.children,
      stepEnds: this.stepEnds,
      expectations: expectationsOf(parts.store.steps.passedLately(build.builder, BUILDS_TO_LEARN_FROM)),
      shutdown: this.shutdown.signal,
    });
    const done = running
      .run()
      .catch((error: unknown) => this.onFault(build, error))
      .finally(async () => {
        // Its worker is still to be told which commands it may forget.
        await parts.store.settled();
        this.running.delete(build.id);
        lease.release();
      });
    this.running.set(build.id, { build: running, done });
  }

  /** The first stop ends the present step and leaves the `alwaysRun` steps. A second ends those too. */
  stop(build: Build, reason: string, result: Result = 'cancelled'): void {
    const { store } = this.parts;
    if (build.result !== null) throw new Refusal('conflict', `${buildLabel(build)} has already finished.`);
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
    for (const build of this.parts.store.builds.running()) {
      if (machineOf(build) === machine) this.stop(build, reason, 'retry');
    }
  }

  /** Stops the builds that a new set makes pointless, where their builder asks for that. */
  supersede(newer: Buildset, builders: readonly string[]): void {
    const { store, queue } = this.parts;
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
    this.parts.log.error({ err: error }, `${buildLabel(build)} met a fault in Headrace`);
    finishBuild(this.parts, build, { result: 'exception', text: messageOf(error) }, Infinity);
  }
}
