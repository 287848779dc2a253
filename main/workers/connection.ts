import type { Logger } from 'pino';
import type { Vitals } from '../../agent/protocol/machine.ts';
import { abortable } from '../concurrency/abortable.ts';
import { messageOf, UserError } from '../errors/user-error.ts';
import type { WorkerAccess } from '../model/farm.ts';
import { type Link, UnknownHostKey } from '../sdk/transport.ts';
import type { WorkerCondition, WorkerStatus } from '../sdk/worker.ts';
import { ConnectProgress } from './connect-progress.ts';
import { DiskWatch } from './disk-watch.ts';
import { RemoteWorker } from './remote-worker.ts';
import { openSession, type Session, type SessionSettings } from './session.ts';
import { retryDelayMs } from './timing.ts';

export interface ConnectionSettings extends SessionSettings {
  liveCommands: (worker: string) => string[];
  onChange: (worker: string) => void;
  minFreeDisk?: (worker: string) => number;
  log: Logger;
}

/** Keeps one worker connected, as one definition describes it, until it is closed. */
export class Connection {
  readonly definition: WorkerAccess;
  readonly worker: RemoteWorker;
  readonly #settings: ConnectionSettings;
  readonly #progress = new ConnectProgress();
  readonly #disk: DiskWatch;
  readonly #closing = new AbortController();
  readonly #finished: Promise<void>;
  #status: WorkerStatus = { state: 'connecting', lastError: null };
  #unknownKey: UnknownHostKey | undefined;
  #call: Link | undefined;
  #failures = 0;
  #usedPassword = false;
  #channelClosed = Promise.resolve();
  /** Ends the current wait: for the next attempt, or for the session's end. */
  #wake: (() => void) | undefined;

  /**
   * Waits for `predecessor`, since two connections to one agent would keep replacing each other.
   * Given the predecessor's `worker`, it takes over that connection's builds.
   */
  constructor(
    definition: WorkerAccess,
    settings: ConnectionSettings,
    predecessor?: Promise<void>,
    worker = new RemoteWorker(() => settings.liveCommands(definition.name)),
  ) {
    this.definition = definition;
    this.worker = worker;
    this.#settings = settings;
    this.#disk = new DiskWatch({
      everyMs: settings.timing.measureDiskEveryMs,
      minFreeDisk: () => settings.minFreeDisk?.(definition.name) ?? 0,
      onChange: () => this.#setStatus(this.#status),
    });
    worker.onDiskFull = (folder) => this.#disk.markFull(folder);
    this.#finished = Promise.resolve(predecessor).then(() => this.#stayConnected());
  }

  get status(): WorkerStatus {
    return this.#status;
  }

  get condition(): WorkerCondition {
    const { stage, needed, progress } = this.#progress;
    return this.#status.state === 'online'
      ? { stage: null, asksFor: null, lowDisk: this.#disk.shortage ?? null }
      : { stage, asksFor: needed?.asksFor ?? null, lowDisk: null, progress };
  }

  get vitals(): Vitals | undefined {
    return this.#status.state === 'online' ? this.#disk.vitals : undefined;
  }

  reconnect(): void {
    if (this.#status.state !== 'offline' && this.#status.state !== 'untrusted') return;
    this.#failures = 0;
    this.#endWait(this.#status.error);
  }

  async trust(fingerprint: string): Promise<void> {
    const { name } = this.definition;
    if (this.#status.state !== 'untrusted' || !this.#unknownKey)
      throw new UserError('conflict', `No host key of "${name}" is waiting to be trusted.`);
    const offered = this.#unknownKey.key.fingerprint;
    if (offered !== fingerprint)
      throw new UserError(
        'conflict',
        `The key of "${name}" is ${offered}, not ${fingerprint}. Check it again.`,
      );
    await this.#unknownKey.trust();
    this.#retryNow();
  }

  async signIn(credential: { passphrase: string } | { password: string }): Promise<void> {
    await this.#progress.answer(credential);
    this.#retryNow();
  }

  installKey(password: string): Promise<string> {
    return this.#progress.installKey(password);
  }

  /** Takes the call of a worker that dials in. It replaces the previous call, which may be dead unnoticed. */
  answer(call: Link): void {
    void this.#call?.channel.close();
    this.#call = call;
    this.#failures = 0;
    this.worker.detach();
    this.#endWait(null);
  }

  probe(): void {
    if (this.#status.state === 'offline') this.reconnect();
    else this.worker.session?.client.probe();
  }

  /** Called when no build uses the worker. A daemon that was too busy to be replaced now can be. */
  upgradeIfDue(): void {
    if (!this.worker.session?.outdated) return;
    this.worker.detach();
    this.#endWait(null);
  }

  /** Whether the next connection would wait for somebody to type a password again. */
  get needsPassword(): boolean {
    return this.#usedPassword;
  }

  /** Drops the connection and makes a new one at once. That does not count as a failure. */
  cut(): void {
    const { session } = this.worker;
    if (!session) return;
    this.#endWait(null);
    session.client.cut();
  }

  close(): Promise<void> {
    this.#closing.abort();
    void this.#call?.channel.close();
    this.#wake?.();
    return this.#finished;
  }

  async #stayConnected(): Promise<void> {
    const { signal } = this.#closing;
    for (;;) {
      try {
        signal.throwIfAborted();
        await this.#holdSession();
      } catch (error) {
        if (signal.aborted) return this.#channelClosed;
        await this.#waitToRetry(error);
      }
    }
  }

  /** Returns if the master ended the session, and throws the reason if the session was lost. */
  async #holdSession(mayRetire = true): Promise<void> {
    const { signal } = this.#closing;
    await this.#channelClosed;
    const call = this.#call;
    this.#call = undefined;
    const password = this.#progress.begin();
    this.#usedPassword = password !== undefined;
    const session = await openSession(this.definition, this.#settings, {
      signal,
      call,
      password,
      onStage: (stage) => {
        if (this.#progress.reach(stage)) this.#setStatus({ state: 'connecting', lastError: null });
      },
      onProgress: (progress) => {
        if (this.#progress.advance(progress)) this.#setStatus({ state: 'connecting', lastError: null });
      },
    });
    let retire = false;
    try {
      await abortable(this.#disk.follow(session.client), signal);
      const running = await abortable(this.worker.reconcile(session.client), signal);
      retire = mayRetire && session.outdated && running === 0;
      if (!retire) await this.#beOnline(session);
    } finally {
      this.worker.detach();
      // The close is awaited later, so that the status does not say `online` while a dead channel closes.
      this.#channelClosed = session.client.close({ retire });
    }
    if (retire) await this.#holdSession(false);
  }

  async #beOnline(session: Session): Promise<void> {
    const woken = new Promise<void>((resolve) => (this.#wake = resolve));
    this.#closing.signal.throwIfAborted();
    this.worker.attach(session);
    this.#progress.succeed();
    this.#setStatus({ state: 'online', since: Date.now(), facts: session.facts });

    const loss = await Promise.race([session.client.lost, woken]);
    this.#failures = 0;
    if (loss) throw loss;
  }

  async #waitToRetry(failure: unknown): Promise<void> {
    this.#progress.fail(failure);
    if (this.#progress.isAnswered || this.#call) return;
    const error = messageOf(failure);
    const woken = new Promise<void>((resolve) => (this.#wake = resolve));
    this.#settings.log.warn({ worker: this.definition.name, reason: error }, 'worker is not connected');
    if (failure instanceof UnknownHostKey) {
      this.#unknownKey = failure;
      this.#setStatus({ state: 'untrusted', error, hostKey: failure.key });
      return woken;
    }
    if (this.#settings.types()[this.definition.type]?.dialsIn) {
      this.#setStatus({ state: 'offline', error, retryAt: null });
      return woken;
    }
    // Hosts shut out an address that keeps failing to sign in, which must not happen while the user types.
    const failures = this.#progress.needed ? Infinity : this.#failures++;
    const delay = retryDelayMs(failures, this.#settings.timing, Math.random());
    const timer = setTimeout(() => this.#endWait(error), delay);
    this.#setStatus({ state: 'offline', error, retryAt: Date.now() + delay });
    await woken;
    clearTimeout(timer);
  }

  /** After the user has removed an obstacle, the last error no longer applies. */
  #retryNow(): void {
    if (this.#status.state === 'online') return;
    this.#failures = 0;
    this.#endWait(null);
  }

  #endWait(lastError: string | null): void {
    this.#wake?.();
    this.#setStatus({ state: 'connecting', lastError });
  }

  #setStatus(status: WorkerStatus): void {
    if (this.#closing.signal.aborted) return;
    const { name } = this.definition;
    this.#status = status;
    this.#settings.log.debug({ worker: name, state: status.state }, 'worker changed state');
    this.#settings.onChange(name);
  }
}
