import type { WorkerFacts } from '../../agent/protocol/commands.ts';
import { UserError } from '../errors/user-error.ts';
import { type CommandRunner, type Job, MASTER_WORKER } from '../sdk/worker.ts';
import { Connection, type ConnectionSettings } from './connection.ts';
import { localWorker } from './local-worker.ts';
import { defaultTiming } from './timing.ts';

type Settings = Omit<ConnectionSettings, 'types' | 'timing' | 'onChange'>;

/** Runs commands in the farm's home, through an agent that starts when the first of them is asked for. */
export class MasterWorker implements CommandRunner {
  readonly #settings: Settings;
  readonly #waiters = new Set<() => void>();
  #connection: Connection | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** Nobody sees this worker's status, so a step must not wait for one that cannot start. */
  async facts(signal: AbortSignal): Promise<WorkerFacts> {
    const { status, worker } = await this.#settled();
    if (status.state === 'offline')
      throw new UserError('conflict', `Commands cannot run on the master: ${status.error}`);
    return worker.facts(signal);
  }

  async run(job: Job): ReturnType<CommandRunner['run']> {
    return (await this.#settled()).worker.run(job);
  }

  forget(id: string): void {
    this.#connection?.worker.forget(id);
  }

  async close(): Promise<void> {
    await this.#connection?.close();
  }

  /** The connection, once an attempt to make it has passed or failed. */
  async #settled(): Promise<Connection> {
    const connection = (this.#connection ??= this.#connect());
    connection.reconnect();
    while (connection.status.state === 'connecting')
      await new Promise<void>((wake) => this.#waiters.add(wake));
    return connection;
  }

  #connect(): Connection {
    return new Connection(
      { name: MASTER_WORKER, type: 'local', options: {}, baseDir: '.' },
      {
        ...this.#settings,
        types: () => ({ local: localWorker }),
        timing: defaultTiming,
        onChange: () => {
          for (const wake of this.#waiters) wake();
          this.#waiters.clear();
        },
      },
    );
  }
}
