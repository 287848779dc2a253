import { setMaxListeners } from 'node:events';
import ssh2, { type Client, type ClientChannel } from 'ssh2';
import { abortable } from '../../concurrency/abortable.ts';
import { systemClock } from '../../concurrency/clock.ts';
import { UserError } from '../../errors/user-error.ts';
import type { ConnectContext } from '../../sdk/transport.ts';
import type { Host } from './config/host.ts';
import { lostConnection, type Progress, timeoutFailure } from './failures.ts';
import { prepareHostKeyCheck } from './host-key-check.ts';
import { findIdentities } from './identities.ts';
import { signIn } from './sign-in.ts';
import { inTurnAt } from './sign-in-queue.ts';
import { jumpWire, proxyCommandWire, tcpWire, type Wire } from './wire.ts';

interface Hop {
  readonly host: Host;
  readonly client: Client;
  readonly wire: Wire;
}

/** A chain of SSH connections, each running through the one before. They all end together. */
export class Connection {
  private readonly hops: Hop[] = [];
  private readonly ending = new AbortController();
  private closing?: Promise<void>;

  constructor() {
    // Each hop adds a listener, and a long chain is no leak.
    setMaxListeners(0, this.ending.signal);
  }

  /** Hears the first reason, before the closing of sockets sets off errors that would hide it. */
  onEnd(listener: (reason: Error) => void): void {
    const { signal } = this.ending;
    if (signal.aborted) listener(signal.reason as Error);
    else signal.addEventListener('abort', () => listener(signal.reason as Error));
  }

  /** Signs in to one more host, by way of the last. */
  extend(host: Host, onStage?: ConnectContext['onStage']): Promise<void> {
    return abortable(
      inTurnAt(host, () => this.addHop(host, onStage)),
      this.ending.signal,
    );
  }

  /** Whether the last host is Windows, as its server has said in its first line. */
  get isWindows(): boolean {
    // ssh2 keeps that line, but has no public way to it.
    const client = this.hops.at(-1)?.client as { _remoteVer?: string } | undefined;
    return client?._remoteVer?.startsWith('OpenSSH_for_Windows') ?? false;
  }

  /** Runs a command on the last host, with no terminal. */
  async exec(command: string): Promise<ClientChannel> {
    const last = this.hops.at(-1);
    if (!last) throw new Error('There is no host to run a command on.');
    return this.within(last.host, { keyVerified: true }, () => startSession(last, command));
  }

  /** Resolves once every socket and proxy is gone. Only the first reason counts. */
  end(reason: Error): Promise<void> {
    this.ending.abort(reason);
    return (this.closing ??= this.closeHops());
  }

  private async addHop(host: Host, onStage: ConnectContext['onStage']): Promise<void> {
    this.ending.signal.throwIfAborted();
    const progress: Progress = {};
    await this.within(host, progress, async () => {
      const [hostKeyCheck, identities] = await Promise.all([prepareHostKeyCheck(host), findIdentities(host)]);
      const jump = this.hops.at(-1);
      const forwarded = jump && (await jumpWire(jump, host));
      // Nobody would close a socket that is opened after the end.
      this.ending.signal.throwIfAborted();

      const wire =
        forwarded ?? (host.proxyCommand ? proxyCommandWire(host.proxyCommand, host) : tcpWire(host));
      const client = new ssh2.Client();
      this.hops.push({ host, client, wire });
      progress.remarks = wire.remarks;
      await signIn(client, { host, stream: wire.stream, hostKeyCheck, identities, progress, onStage });
      client.on('error', (error) => void this.end(lostConnection(host, error)));
      client.on('close', () => void this.end(lostConnection(host)));
    });
  }

  private async closeHops(): Promise<void> {
    for (const { client, wire } of [...this.hops].reverse()) {
      client.end();
      await wire.close();
    }
  }

  /** Gives up on the work when the host's time runs out or the connection ends. */
  private async within<Value>(host: Host, progress: Progress, work: () => Promise<Value>): Promise<Value> {
    const cancel = systemClock.after(
      host.timeoutSeconds * 1000,
      () => void this.end(timeoutFailure(host, progress)),
    );
    try {
      return await new Promise((resolve, reject) => {
        this.onEnd(reject);
        work().then(resolve, reject);
      });
    } finally {
      cancel();
    }
  }
}

function startSession({ host, client }: Hop, command: string): Promise<ClientChannel> {
  return new Promise((resolve, reject) => {
    client.exec(command, (error, session) => {
      if (error) {
        const message =
          `${host.label} let ${host.user} sign in, but would not run a command (${error.message}). ` +
          'Check MaxSessions in its sshd_config, and that the account has a shell.';
        reject(new UserError('failed', message));
      } else {
        resolve(session);
      }
    });
  });
}
