import { randomBytes } from 'node:crypto';
import type { Clock } from '../../concurrency/clock.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Capacity } from '../../sdk/on-demand.ts';
import type { InstanceRecord } from '../../store/instances.ts';
import { Backend, type BackendDeps } from './backend.ts';
import { Backoff } from './backoff.ts';
import { describeDelay } from './describe.ts';
import { type InstanceDeps, ManagedInstance, type OnDemandDefinition } from './managed-instance.ts';
import { Reconciler } from './reconciler.ts';
import { headroomOf, decideScaling, type InstanceState } from './scaling.ts';

export interface FleetDeps extends BackendDeps, Omit<InstanceDeps, 'onChange' | 'onStartFailed'> {
  readonly clock: Clock;
  isDrained(worker: string): boolean;
  /** Must lead to a call of `review`, a moment later. */
  onChange(worker: string): void;
  /** A machine has ended, so none of its commands runs any more. */
  onGone(machine: string): void;
}

interface Member {
  readonly instance: ManagedInstance;
  /** Null while a build runs on it, or waits for it. */
  idleSince: number | null;
  hasBuilt: boolean;
  readonly isByHand: boolean;
}

/** An instance that was started by hand stays at least this long, so that the user who started it gets to see it. */
const LEAST_IDLE_BY_HAND_MS = 60_000;

/** The instances of one on-demand worker. It outlasts the worker's entry for as long as any is left. */
export class Fleet {
  readonly backoff: Backoff;
  private readonly members = new Map<string, Member>();
  private readonly reconciler: Reconciler;
  private readonly revealed = new Map<string, string>();
  private setup: { definition: OnDemandDefinition; backend: Backend } | undefined;
  private cancelTimer: (() => void) | undefined;

  constructor(
    readonly worker: string,
    private readonly deps: FleetDeps,
  ) {
    this.backoff = new Backoff(deps.clock);
    this.reconciler = new Reconciler({
      ...deps,
      instances: () => this.instances,
      onListed: (error) => {
        this.backoff.onListed(error);
        deps.onChange(worker);
      },
    });
  }

  get isConfigured(): boolean {
    return this.setup !== undefined;
  }

  /** Oldest first. */
  get instances(): ManagedInstance[] {
    return [...this.members.values()].map(({ instance }) => instance);
  }

  get capacity(): Capacity | undefined {
    if (!this.setup) return undefined;
    const { scaling } = this.setup.definition;
    const instanceStates = this.instanceStates();
    const online = instanceStates.filter(({ phase }) => phase === 'online');
    const headroom = headroomOf(instanceStates, scaling, this.backoff.state);
    return {
      headroom,
      machines: online.map(({ instance }) => instance.machine),
      isComplete: online.length >= scaling.maxInstances,
      delay: describeDelay(this.instances, this.backoff, headroom),
    };
  }

  configure(definition: OnDemandDefinition | undefined, left: readonly InstanceRecord[] = []): void {
    const earlier = this.setup?.backend.key;
    this.setup = definition && {
      definition,
      backend: new Backend(definition.type, definition.options, this.deps, this.revealed),
    };
    if (definition) for (const instance of this.instances) instance.redefine(definition);
    for (const record of left)
      this.addMember(record, new Backend(record.type, record.options, this.deps, this.revealed), {
        hasBuilt: true,
      }).adopt(definition);
    if (this.setup?.backend.key !== earlier || left.length > 0) this.retryNow();
  }

  /** Takes over the running machine of a worker that was renamed to this one, so that it is not switched off. */
  inherit(orphans: readonly ManagedInstance[]): void {
    if (this.setup?.definition.scaling.abandonTimeout !== null || this.members.size > 0) return;
    const { backend } = this.setup;
    if (orphans.some((each) => each.phase === 'online' && each.sharesSwitchWith(backend)))
      this.start({ isByHand: false });
  }

  /** After the user has removed an obstacle, the last error no longer applies. */
  retryNow(): void {
    this.backoff.clear();
    this.reconciler.follow(this.setup?.backend);
    this.deps.onChange(this.worker);
  }

  /** Starts and ends instances. `demand` is how many beyond those online would each get a build now. */
  review(demand: number): void {
    const { clock } = this.deps;
    this.removeGoneInstances();
    for (const instance of this.instances) instance.review();
    const { scaling } = this.setup?.definition ?? {};
    const decision = decideScaling(this.instanceStates(), demand, scaling, this.backoff.state);
    for (const { member, reason } of decision.toEnd) member.instance.end(reason);
    for (const member of this.members.values()) {
      const { instance, isByHand } = member;
      const isAwaited = decision.awaited.some((each) => each.instance === instance);
      const isWanted = isAwaited || this.deps.isBusy(instance.machine);
      // A clock that is set back must not keep an idle instance running.
      const idleSince = Math.min(member.idleSince ?? Infinity, clock.now());
      member.idleSince = isWanted || (isByHand && instance.phase === 'starting') ? null : idleSince;
    }
    const replaceable = this.instances.find(({ isReplaceable }) => isReplaceable);
    if (replaceable && decision.toStart > 0) replaceable.cancelStop();
    else for (let count = 0; count < decision.toStart; count++) this.start({ isByHand: false });
    if (this.members.size === 0 && this.backoff.lapse()) this.deps.onChange(this.worker);
    this.setTimer();
  }

  startByHand(): void {
    const { maxInstances = 0 } = this.setup?.definition.scaling ?? {};
    if (this.deps.isDrained(this.worker))
      throw new UserError('conflict', `"${this.worker}" is drained. Resume it first.`);
    if (this.members.size >= maxInstances)
      throw new UserError(
        'conflict',
        `"${this.worker}" has all the instances that it may have (${maxInstances}).`,
      );
    this.backoff.clear();
    this.start({ isByHand: true });
  }

  /** Why an instance that is online gets no more builds. */
  retirementOf(machine: string): string | undefined {
    const member = this.members.get(machine);
    if (!member) return undefined;
    const { backend, record } = member.instance;
    if (backend.key !== this.setup?.backend.key) return 'its settings have changed';
    const { scaling } = this.setup.definition;
    if ((record.instance ?? 1) > scaling.maxInstances) return 'maxInstances was lowered';
    if (scaling.buildWaitTimeout === 0 && member.hasBuilt) return 'it serves only one build';
    if (this.deps.isDrained(this.worker)) return 'its worker is drained';
    if (member.instance.lowDisk !== null) return 'it is low on disk space';
    const isOld = member.hasBuilt && this.ageOf(member) > backend.lifetimeMs / 2;
    return isOld ? 'half of its time is up' : undefined;
  }

  onBuildStarted(machine: string): void {
    const member = this.members.get(machine);
    if (member) Object.assign(member, { hasBuilt: true, idleSince: null });
  }

  onConnectionChanged(machine: string): void {
    const instance = this.members.get(machine)?.instance;
    if (!instance) return;
    const before = instance.phase;
    instance.review();
    if (before === 'starting' && instance.phase === 'online') this.backoff.clear();
    if (instance.status?.state === 'offline') this.reconciler.soon();
  }

  /** Ends every instance that has no build. Resolves when they are gone. */
  async close(): Promise<void> {
    this.cancelTimer?.();
    for (const instance of this.instances) {
      if (this.deps.isBusy(instance.machine)) instance.release();
      else instance.end('the master is quitting');
    }
    await Promise.all(this.instances.map(({ ended }) => ended));
    this.removeGoneInstances();
  }

  private start({ isByHand }: Pick<Member, 'isByHand'>): void {
    if (!this.setup) return;
    const { definition, backend } = this.setup;
    const taken = new Set(this.instances.map(({ record }) => record.instance));
    let number = 1;
    while (taken.has(number)) number++;
    const record = {
      name: `headrace-${this.deps.farmId}-${randomBytes(5).toString('hex')}`,
      worker: this.worker,
      instance: definition.scaling.abandonTimeout === null ? null : number,
      type: backend.type,
      options: backend.options,
      startedAt: this.deps.clock.now(),
      id: null,
      isStopping: false,
    };
    // The record is saved before the start, so that the next master can find the instance if this one dies.
    this.deps.records.save(record);
    this.addMember(record, backend, { isByHand }).launch(definition);
    this.reconciler.watch();
    this.deps.onChange(this.worker);
  }

  private addMember(record: InstanceRecord, backend: Backend, traits: Partial<Member>): ManagedInstance {
    const instance = new ManagedInstance(record, backend, {
      ...this.deps,
      onChange: () => this.deps.onChange(this.worker),
      onStartFailed: (error) => {
        this.deps.log.warn({ worker: this.worker, err: error }, 'An instance did not start');
        this.backoff.onStartFailed(error);
      },
    });
    this.members.set(instance.machine, {
      instance,
      idleSince: null,
      hasBuilt: false,
      isByHand: false,
      ...traits,
    });
    return instance;
  }

  private removeGoneInstances(): void {
    for (const { phase, machine, record } of this.instances) {
      if (phase !== 'gone' || this.deps.isBusy(machine)) continue;
      this.deps.records.delete(record.name);
      this.members.delete(machine);
      this.deps.onGone(machine);
      this.deps.onChange(this.worker);
    }
  }

  private instanceStates(): (InstanceState & Pick<Member, 'instance'>)[] {
    return [...this.members.values()].map((member) => {
      const { instance } = member;
      return {
        instance,
        phase: instance.phase,
        isReplaceable: instance.isReplaceable,
        isBusy: this.deps.isBusy(instance.machine),
        retirement: this.retirementOf(instance.machine),
        idleMsLeft: this.idleMsLeft(member),
      };
    });
  }

  private idleMsLeft({ idleSince, isByHand, hasBuilt }: Member): number {
    const usualMs = (this.setup?.definition.scaling.buildWaitTimeout ?? 0) * 1000;
    const allowedMs = isByHand && !hasBuilt ? Math.max(usualMs, LEAST_IDLE_BY_HAND_MS) : usualMs;
    return allowedMs - (idleSince === null ? 0 : this.deps.clock.now() - idleSince);
  }

  private ageOf({ instance }: Member): number {
    return this.deps.clock.now() - instance.record.startedAt;
  }

  private setTimer(): void {
    const { clock } = this.deps;
    const idle = [...this.members.values()].filter(
      ({ instance, idleSince }) => idleSince !== null && !instance.isEnding,
    );
    const retryInMs = (this.backoff.retryAt ?? Infinity) - clock.now();
    const ms = Math.min(retryInMs, ...idle.map((member) => this.idleMsLeft(member)));
    this.cancelTimer?.();
    if (ms < Infinity) this.cancelTimer = clock.after(ms, () => this.deps.onChange(this.worker));
  }
}
