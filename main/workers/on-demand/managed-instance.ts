import type { Logger } from 'pino';
import { AwakeTimer } from '../../../agent/protocol/awake-timer.ts';
import { messageOf } from '../../errors/user-error.ts';
import type { WorkerDefinition, Scaling } from '../../model/farm.ts';
import { machineOf } from '../../model/machine-name.ts';
import type { WorkerStatus } from '../../sdk/worker.ts';
import type { InstanceRecord, Instances } from '../../store/instances.ts';
import { inWords } from '../../text/durations.ts';
import type { WorkerPool } from '../worker-pool.ts';
import type { Backend } from './backend.ts';
import { stopByName, stopWithRetries } from './stopping.ts';

export type OnDemandDefinition = WorkerDefinition & { readonly scaling: Scaling };

/** `away` has been online, or was found after a restart. `gone` waits only for its builds to be closed. */
export type Phase = 'starting' | 'online' | 'away' | 'stopping' | 'gone';

export interface InstanceDeps {
  readonly records: Instances;
  readonly pool: Pick<WorkerPool, 'attach' | 'detach' | 'status' | 'condition'>;
  readonly log: Logger;
  /** Aborts when the master will wait no longer. */
  readonly closed: AbortSignal;
  /** The instances of all on-demand workers. */
  everyInstance(): readonly ManagedInstance[];
  definitionOf(worker: string): WorkerDefinition | undefined;
  isBusy(machine: string): boolean;
  giveUp(machine: string, reason: string): void;
  onChange(): void;
  onStartFailed(error: unknown): void;
}

/** How long an idle instance may be unreachable. It has no build to lose, so it is soon replaced. */
const IDLE_ABSENCE_SECONDS = 60;
const DEFAULT_STOP_TIMEOUT_SECONDS = 3600;

/** Takes one instance from its start, or its adoption, to its end. */
export class ManagedInstance {
  readonly machine: string;
  phase: Phase = 'starting';
  /** Why its last stop failed. */
  stopError: string | null = null;
  /** Resolves when it is gone, or the master has closed. */
  ended = Promise.resolve();
  private definition: OnDemandDefinition | undefined;
  private deadline: AwakeTimer | undefined;
  /** Whether the deadline is the long one of an instance that went away with builds. */
  private holdsBuilds = false;
  private isReleased = false;
  private launching = Promise.resolve();
  /** False from the moment that it would switch its machine off. */
  private needsMachine = true;
  private switchingOff: Promise<unknown> = Promise.resolve();
  private readonly ending = new AbortController();
  private readonly wanted = new AbortController();

  constructor(
    public record: InstanceRecord,
    readonly backend: Backend,
    private readonly deps: InstanceDeps,
  ) {
    this.machine = machineOf(record);
  }

  get isEnding(): boolean {
    return this.ending.signal.aborted;
  }

  /**
   * True for a machine with start and stop commands whose stop has failed. It may be off already, so a new start must
   * be allowed.
   */
  get isReplaceable(): boolean {
    return this.isSwitched && this.stopError !== null;
  }

  get status(): WorkerStatus | undefined {
    return this.isEnding || this.record.id === null ? undefined : this.deps.pool.status(this.machine);
  }

  get lowDisk(): string | null {
    return this.status ? this.deps.pool.condition(this.machine).lowDisk : null;
  }

  /** Why the instance is not online, or why it could not be stopped. */
  get lastError(): string | null {
    const { status } = this;
    if (!status || status.state === 'online') return this.stopError;
    return status.state === 'connecting' ? status.lastError : status.error;
  }

  /** Starts the instance. Its record must already be stored. */
  launch(definition: OnDemandDefinition): void {
    const { scaling } = definition;
    this.definition = definition;
    this.endAfter(
      scaling.startTimeout,
      (time) => `The instance was not online after ${time} (startTimeout).`,
    );
    this.launching = this.start(scaling)
      .then((id) => {
        this.update({ id });
        this.connect();
      })
      .catch((error: unknown) => this.fail(error));
  }

  /** Takes over what an earlier master recorded. */
  adopt(definition: OnDemandDefinition | undefined): void {
    this.phase = 'away';
    if (!definition) this.end('its worker was removed from farm.yaml');
    else if (this.record.isStopping || this.record.id === null) this.end('it was not in service');
    else {
      this.redefine(definition);
      this.timeAbsence(definition.scaling.startTimeout);
    }
  }

  redefine(definition: OnDemandDefinition): void {
    this.definition = definition;
    this.connect();
  }

  /** Call it when its connection or its builds may have changed. */
  review(): void {
    if (this.isEnding || this.isReleased) return;
    if (this.phase === 'starting' && this.lowDisk !== null) {
      // This counts as a failed start. Otherwise the farm would start one new instance after another, each as full as
      // this one.
      this.fail(new Error(`The instance is low on disk space: ${this.lowDisk}.`));
    } else if (this.status?.state === 'online') {
      this.phase = 'online';
      this.holdsBuilds = false;
      this.deadline?.cancel();
    } else if (this.phase === 'online' || (this.holdsBuilds && !this.deps.isBusy(this.machine))) {
      this.phase = 'away';
      this.timeAbsence(IDLE_ABSENCE_SECONDS);
    }
  }

  /** Ends the instance, and counts that as a failed start if it never came online. */
  fail(error: unknown): void {
    if (this.isEnding) return;
    if (this.phase === 'starting') this.deps.onStartFailed(error);
    this.end(
      messageOf(error)
        .replace(/^The\b/, 'the')
        .replace(/\.$/, ''),
    );
  }

  end(reason: string): void {
    if (this.isEnding) return;
    const { log } = this.deps;
    log.info({ worker: this.machine, instance: this.record.name, reason }, 'Stopping an instance');
    this.ending.abort(new Error(reason));
    this.phase = 'stopping';
    this.deadline?.cancel();
    this.ended = this.stop(reason).catch((error: unknown) =>
      log.warn({ err: error }, `The instance ${this.record.name} is not known to have ended`),
    );
    this.deps.onChange();
  }

  /** Gives up stopping the instance, so that a new one can take its place. */
  cancelStop(): void {
    this.wanted.abort();
  }

  /** Leaves the instance running, for the next master. */
  release(): void {
    this.isReleased = true;
    this.deadline?.cancel();
  }

  sharesSwitchWith({ switchKey }: Backend): boolean {
    return this.isSwitched && switchKey !== undefined && switchKey === this.backend.switchKey;
  }

  /** The other instances that stand for the same machine, as after its worker was renamed. */
  private get twins(): ManagedInstance[] {
    if (!this.isSwitched) return [];
    return this.deps.everyInstance().filter((each) => each !== this && each.sharesSwitchWith(this.backend));
  }

  /** Whether its worker has only lost its start command, so that nothing would switch the machine on again. */
  private get mustStayOn(): boolean {
    const successor = this.isSwitched ? this.deps.definitionOf(this.record.worker) : undefined;
    return successor !== undefined && !successor.scaling && this.backend.sharesAddressWith(successor);
  }

  private async start(scaling: Scaling): Promise<string> {
    const { twins } = this;
    // Some start commands fail for a machine that is on.
    const id = twins.find(({ phase }) => phase === 'online')?.record.id;
    if (typeof id === 'string') return id;
    if (twins.length > 0) await Promise.allSettled(twins.map(({ switchingOff }) => switchingOff));
    return this.backend.start(this.record.name, scaling, this.ending.signal);
  }

  private get isSwitched(): boolean {
    return this.record.instance === null;
  }

  private connect(): void {
    const { name, id, type, instance } = this.record;
    if (!this.definition || id === null || this.isEnding) return;
    const { baseDir: shared, umask, minFreeDisk } = this.definition;
    // Instances may share a file system, as the nodes of a cluster do.
    const baseDir = shared !== null && instance !== null ? `${shared}/${instance}` : shared;
    this.deps.pool.attach(
      { name: this.machine, type, options: name, baseDir, umask, minFreeDisk },
      this.backend.typeOf({ name, id }, instance !== null),
    );
  }

  private timeAbsence(secondsIfIdle: number): void {
    this.holdsBuilds = this.deps.isBusy(this.machine);
    const seconds = this.holdsBuilds ? this.definition?.lostTimeout : secondsIfIdle;
    this.endAfter(seconds ?? 0, (time) => `The instance was out of reach for ${time}.`);
  }

  private endAfter(seconds: number, explain: (time: string) => string): void {
    this.deadline?.cancel();
    this.deadline = new AwakeTimer(seconds * 1000, () =>
      this.fail(new Error([explain(inWords(seconds * 1000)), this.lastError].filter(Boolean).join(' '))),
    );
  }

  private async stop(reason: string): Promise<void> {
    const { deps } = this;
    const disconnected = deps.pool.detach(this.machine);
    try {
      this.update({ isStopping: true });
      deps.giveUp(this.machine, `worker ${this.machine} is gone: ${reason}`);
    } catch (error) {
      deps.log.warn({ err: error }, 'An instance is being stopped with no record of that');
    }
    await Promise.all([disconnected, this.launching]);
    try {
      await this.stopInService();
    } finally {
      if (!deps.closed.aborted) {
        this.phase = 'gone';
        deps.onChange();
      }
    }
  }

  private stopInService(): Promise<void> {
    const { name, id } = this.record;
    const signal = AbortSignal.any([this.deps.closed, this.wanted.signal]);
    this.needsMachine = false;
    const stop = async (): Promise<void> => {
      // The last one to need the machine switches it off.
      if (this.mustStayOn || this.twins.some(({ needsMachine }) => needsMachine)) return;
      this.switchingOff =
        id === null ? stopByName(this.backend, name, signal) : this.backend.stop({ name, id }, signal);
      await this.switchingOff;
    };
    // The reconciler finds what this misses, but a machine that is switched on is in no list.
    if (id === null && !this.isSwitched) return stop();
    const timeoutMs = (this.backend.abandonTimeout ?? DEFAULT_STOP_TIMEOUT_SECONDS) * 1000;
    const onFailure = (error: unknown): void => {
      if (this.stopError === null)
        this.deps.log.error(
          `The instance ${id ?? name} of "${this.record.worker}" cannot be stopped, and may still be running. ` +
            `${messageOf(error)} It is tried again for ${inWords(timeoutMs)}. Fix that, or stop it yourself.`,
        );
      this.stopError = `It cannot be stopped: ${messageOf(error)}`;
      this.deps.onChange();
    };
    return stopWithRetries(stop, { timeoutMs, signal, onFailure });
  }

  private update(fields: Partial<InstanceRecord>): void {
    this.record = { ...this.record, ...fields };
    this.deps.records.save(this.record);
  }
}
