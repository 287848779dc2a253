import type { Vitals } from '../../agent/protocol/machine.ts';
import type { Result } from '../../agent/protocol/requests.ts';
import { UserError } from '../errors/user-error.ts';
import type { WorkerDefinition } from '../model/farm.ts';
import type { StrandedInstance } from '../model/views/farm/farm.ts';
import { type BuildReference, toTime } from '../model/views/fields.ts';
import type { WorkerView } from '../model/views/workers/worker.ts';
import type { WorkerCondition } from '../sdk/worker.ts';
import { type FleetStatus, representativeOf, statusOf } from './on-demand/describe.ts';
import type { Fleet } from './on-demand/fleet.ts';
import type { Fleets } from './on-demand/fleets.ts';
import type { WorkerPool } from './worker-pool.ts';

interface Deps {
  readonly pool: WorkerPool;
  readonly fleets: Pick<Fleets, 'of' | 'stranded'>;
  definitionOf(worker: string): WorkerDefinition | undefined;
  buildsOn(machine: string): BuildReference[];
}

/** The workers by the names that users know, whether each is one machine or a fleet of instances. */
export class WorkerRegistry {
  constructor(private readonly deps: Deps) {}

  status(name: string): FleetStatus | undefined {
    const fleet = this.fleetOf(name);
    return fleet ? statusOf(fleet.instances, fleet.backoff) : this.deps.pool.status(name);
  }

  /** Whether a build that wants this worker can expect to start without anybody's help. */
  isReachable(name: string): boolean {
    return ['online', 'standby', 'starting'].includes(this.status(name)?.state ?? '');
  }

  condition(name: string): WorkerCondition {
    const condition = this.deps.pool.condition(this.machineFor(name));
    return { ...condition, asksFor: condition.asksFor ?? this.unstarted(name)?.backoff.asksFor ?? null };
  }

  vitals(name: string): Vitals | undefined {
    return this.deps.pool.vitals(this.machineFor(name));
  }

  onDemand(name: string): WorkerView['onDemand'] {
    const [fleet, scaling] = [this.fleetOf(name), this.deps.definitionOf(name)?.scaling];
    if (!fleet || !scaling) return null;
    return {
      maxInstances: scaling.maxInstances,
      buildWaitTimeout: scaling.buildWaitTimeout,
      failure: fleet.backoff.lastError,
      instances: fleet.instances.map(({ machine, record, phase, lastError }) => ({
        machine,
        name: record.name,
        id: record.id,
        state: phase === 'gone' ? 'stopping' : phase,
        startedAt: toTime(record.startedAt),
        error: lastError,
        running: this.deps.buildsOn(machine),
      })),
    };
  }

  stranded(): StrandedInstance[] {
    return this.deps.fleets.stranded;
  }

  /** Completes "worker NAME is …", if a new build may not start on a machine. */
  unavailability(machine: string): string | undefined {
    const { pool, fleets } = this.deps;
    const retirement = fleets.of(machine)?.retirementOf(machine);
    if (retirement) return `to be stopped, since ${retirement}`;
    if (pool.accepts(machine)) return undefined;
    const { state = 'offline' } = pool.status(machine) ?? {};
    const { lowDisk, asksFor } = pool.condition(machine);
    if (lowDisk) return `low on disk space: ${lowDisk}`;
    if (asksFor) return `waiting for a ${asksFor.passphrase ? 'passphrase' : 'password'}`;
    if (state === 'online') return 'finishing its builds, to connect with new settings';
    return state === 'untrusted' ? 'waiting for its host key to be trusted' : state;
  }

  startInstance(name: string): void {
    this.requireFleet(name).startByHand();
  }

  /** Takes the instance's `name`. */
  stopInstance(worker: string, name: string): void {
    const instance = this.requireFleet(worker).instances.find(({ record }) => record.name === name);
    if (!instance)
      throw new UserError('missing', `"${worker}" has no instance "${name}". It may have ended.`);
    if (this.deps.buildsOn(instance.machine).length > 0)
      throw new UserError(
        'conflict',
        `The instance ${instance.machine} is building. Stop its builds first, or wait for them.`,
      );
    instance.end('a user stopped it');
  }

  reconnect(name: string): void {
    const fleet = this.fleetOf(name);
    fleet?.retryNow();
    const machines = fleet?.instances.map(({ machine }) => machine) ?? [name];
    for (const machine of machines) this.deps.pool.reconnect(machine);
  }

  async trust(name: string, fingerprint: string): Promise<void> {
    const fleet = this.unstarted(name);
    await (fleet?.backoff.trust(fingerprint) ?? this.deps.pool.trust(this.machineFor(name), fingerprint));
    fleet?.retryNow();
  }

  async signIn(name: string, credential: { passphrase: string } | { password: string }): Promise<void> {
    const fleet = this.unstarted(name);
    await (fleet?.backoff.unlock(credential) ?? this.deps.pool.signIn(this.machineFor(name), credential));
    fleet?.retryNow();
  }

  installKey(name: string, password: string): Promise<string> {
    return this.deps.pool.installKey(this.machineFor(name), password);
  }

  inspect<M extends 'vitals' | 'inventory'>(name: string, method: M): Promise<Result<M>> {
    return this.deps.pool.inspect(this.machineFor(name), method);
  }

  inboundConnection(name: string): ReturnType<WorkerPool['inboundConnection']> {
    return this.deps.pool.inboundConnection(name);
  }

  probe(): void {
    this.deps.pool.probe();
  }

  /** Whether a worker should be online and is not. An on-demand worker is away only while it cannot start. */
  isAway(name: string): boolean {
    const { state = 'online' } = this.status(name) ?? {};
    const fleet = this.fleetOf(name);
    return state !== 'online' && (!fleet || fleet.backoff.status !== undefined);
  }

  /** The machine that stands for a worker. */
  machineFor(name: string): string {
    return representativeOf(this.fleetOf(name)?.instances ?? [])?.machine ?? name;
  }

  private fleetOf(name: string): Fleet | undefined {
    return this.deps.definitionOf(name)?.scaling && this.deps.fleets.of(name);
  }

  private requireFleet(name: string): Fleet {
    const fleet = this.fleetOf(name);
    if (fleet) return fleet;
    throw new UserError('conflict', `"${name}" is not started on demand, so it has no instances.`);
  }

  /** A worker's fleet if it has no live instance. A question is then about its service, such as a login host. */
  private unstarted(name: string): Fleet | undefined {
    const fleet = this.fleetOf(name);
    return fleet && !representativeOf(fleet.instances) ? fleet : undefined;
  }
}
