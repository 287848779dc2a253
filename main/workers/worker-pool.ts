import { isDeepStrictEqual } from 'node:util';
import type { Vitals } from '../../agent/protocol/machine.ts';
import type { Result } from '../../agent/protocol/requests.ts';
import { MissingEntry } from '../errors/missing-entry.ts';
import { messageOf, UserError } from '../errors/user-error.ts';
import type { WorkerAccess } from '../model/farm.ts';
import type { WorkerType } from '../sdk/transport.ts';
import type { WorkerCondition, WorkerLease, WorkerStatus } from '../sdk/worker.ts';
import { Connection, type ConnectionSettings } from './connection.ts';
import { defaultTiming, type Timing } from './timing.ts';

interface Options extends Omit<ConnectionSettings, 'timing'> {
  timing?: Partial<Timing>;
}

interface Member {
  connection: Connection;
  leases: number;
}

/** An instance is retried sooner than other workers, since builds wait for it and it costs money meanwhile. */
const LONGEST_RETRY_OF_AN_INSTANCE_MS = 10_000;

/** The farm's machines, each kept connected. */
export class WorkerPool {
  readonly #settings: ConnectionSettings;
  readonly #members = new Map<string, Member>();
  /** For each name, its old connections that are still saying goodbye. */
  readonly #leaving = new Map<string, Promise<void>>();
  /** The instances of on-demand workers, each with a worker type of its own that connects to it. */
  readonly #attached = new Map<string, { access: WorkerAccess; type: WorkerType }>();
  #configured: ReadonlyMap<string, WorkerAccess> = new Map();

  constructor(options: Options) {
    this.#settings = {
      ...options,
      timing: { ...defaultTiming, ...options.timing },
      minFreeDisk: (name) => this.#wanted(name)?.minFreeDisk ?? 0,
    };
  }

  /** A changed or removed worker keeps a live connection until its last lease is released. */
  configure(definitions: ReadonlyMap<string, WorkerAccess>): void {
    this.#configured = new Map(definitions);
    for (const name of new Set([...this.#members.keys(), ...definitions.keys()])) this.#apply(name);
  }

  attach(access: WorkerAccess, type: WorkerType): void {
    this.#attached.set(access.name, { access, type });
    this.#apply(access.name);
  }

  /** Disconnects an instance at once, leases or not, since it is about to end. */
  async detach(name: string): Promise<void> {
    const member = this.#members.get(name);
    if (!this.#attached.delete(name) || !member) return;
    this.#dismiss(name, member);
    this.#apply(name);
    await this.#leaving.get(name);
  }

  status(name: string): WorkerStatus | undefined {
    return this.#members.get(name)?.connection.status;
  }

  condition(name: string): WorkerCondition {
    return this.#members.get(name)?.connection.condition ?? { stage: null, asksFor: null, lowDisk: null };
  }

  /** Gives the vitals that were last measured for `minFreeDisk`, so the worker is not asked again. */
  vitals(name: string): Vitals | undefined {
    return this.#members.get(name)?.connection.vitals;
  }

  /** Whether a new build may start on a machine. */
  accepts(name: string): boolean {
    const connection = this.#members.get(name)?.connection;
    return (
      connection?.status.state === 'online' && this.#isWanted(connection) && !connection.condition.lowDisk
    );
  }

  /** Leases a worker whatever its state, since a resumed build waits for its worker. */
  lease(name: string): WorkerLease | undefined {
    const member = this.#members.get(name);
    if (!member) return undefined;
    member.leases++;
    let released = false;
    return {
      worker: member.connection.worker,
      release: () => {
        if (released) return;
        released = true;
        if (--member.leases > 0) return;
        if (this.#isWanted(member.connection)) member.connection.upgradeIfDue();
        else this.#apply(name);
      },
    };
  }

  /** Tries now, if the worker is waiting to try again. */
  reconnect(name: string): void {
    this.#members.get(name)?.connection.reconnect();
  }

  /** Drops a connection for the holder of its only lease. If that would do harm, it says why instead. */
  cut(name: string): string | undefined {
    const connection = this.#connection(name);
    if (this.#members.get(name)?.leases !== 1)
      return 'A build is using the connection. Run the test again when the worker is idle.';
    if (connection.needsPassword) return 'The worker was signed in by password, and would ask for it again.';
    connection.cut();
    return undefined;
  }

  /** The connection that takes an inbound worker's calls. A drained worker has none. */
  inboundConnection(name: string): Pick<Connection, 'answer'> | undefined {
    const connection = this.#members.get(name)?.connection;
    return connection?.definition.type === 'inbound' ? connection : undefined;
  }

  async trust(name: string, fingerprint: string): Promise<void> {
    await this.#connection(name).trust(fingerprint);
  }

  /** A password serves one attempt. A key stays open, for every worker that uses it. */
  async signIn(name: string, credential: { passphrase: string } | { password: string }): Promise<void> {
    await this.#connection(name).signIn(credential);
    if ('password' in credential) return;
    for (const { connection } of this.#members.values()) {
      if (connection.condition.asksFor?.passphrase) connection.reconnect();
    }
  }

  /** Gives the `identityFile` with which the worker then gets in. */
  installKey(name: string, password: string): Promise<string> {
    return this.#connection(name).installKey(password);
  }

  /** Asks the worker about its machine. */
  async inspect<M extends 'vitals' | 'inventory'>(name: string, method: M): Promise<Result<M>> {
    const client = this.#members.get(name)?.connection.worker.session?.client;
    if (!client) throw new UserError('conflict', `"${name}" is not online. Ask again when it is.`);
    try {
      return (await client.request<M>(method, null)).result;
    } catch (error) {
      throw new UserError('failed', `"${name}" did not describe its machine: ${messageOf(error)}`);
    }
  }

  /** Checks every connection. After the machine has slept, some may be dead, and absent workers may be back. */
  probe(): void {
    for (const { connection } of this.#members.values()) connection.probe();
  }

  /** Disconnects. Running commands run on. */
  async close(): Promise<void> {
    this.#configured = new Map();
    this.#attached.clear();
    for (const [name, member] of this.#members) this.#dismiss(name, member);
    await Promise.all(this.#leaving.values());
  }

  #connection(name: string): Connection {
    const member = this.#members.get(name);
    if (!member) throw new MissingEntry(`There is no worker "${name}".`);
    return member.connection;
  }

  #wanted(name: string): WorkerAccess | undefined {
    return this.#attached.get(name)?.access ?? this.#configured.get(name);
  }

  #settingsFor(name: string): ConnectionSettings {
    const instance = this.#attached.get(name);
    if (!instance) return this.#settings;
    return {
      ...this.#settings,
      types: () => ({ [instance.access.type]: instance.type }),
      timing: { ...this.#settings.timing, longestRetryMs: LONGEST_RETRY_OF_AN_INSTANCE_MS },
    };
  }

  #isWanted({ definition }: Connection): boolean {
    const wanted = this.#wanted(definition.name);
    return (
      wanted?.type === definition.type &&
      wanted.baseDir === definition.baseDir &&
      wanted.umask === definition.umask &&
      isDeepStrictEqual(wanted.options, definition.options)
    );
  }

  #apply(name: string): void {
    const member = this.#members.get(name);
    const wanted = this.#wanted(name);
    if (member ? this.#isWanted(member.connection) : !wanted) return;
    if (member && member.leases > 0) {
      if (wanted) this.#redirect(member, wanted);
      return;
    }

    if (member) this.#dismiss(name, member);
    if (wanted) {
      const connection = new Connection(wanted, this.#settingsFor(name), this.#leaving.get(name));
      this.#members.set(name, { connection, leases: 0 });
    }
    this.#settings.onChange(name);
  }

  /** Applies new settings to an offline worker that has builds, which may be waiting for just that correction. */
  #redirect(member: Member, wanted: WorkerAccess): void {
    const { definition, status, worker } = member.connection;
    const isSameWorker = wanted.type === definition.type && wanted.baseDir === definition.baseDir;
    if (status.state === 'online' || !isSameWorker) return;
    const closed = member.connection.close();
    member.connection = new Connection(wanted, this.#settingsFor(wanted.name), closed, worker);
    this.#settings.onChange(wanted.name);
  }

  #dismiss(name: string, { connection }: Member): void {
    this.#members.delete(name);
    this.#leaving.set(name, connection.close());
  }
}
