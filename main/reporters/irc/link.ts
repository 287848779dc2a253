import { systemClock } from '../../concurrency/clock.ts';
import { messageOf } from '../../errors/user-error.ts';
import { backOff } from '../retry.ts';
import type { Session } from './session.ts';

interface LinkDeps {
  /** The server's name in messages, such as irc.example.org:6697. */
  readonly label: string;
  connect(): Promise<Session>;
  /** Signs in and joins the channels, after the server's welcome and before the first report. */
  onWelcome(session: Session): Promise<void>;
  warn(message: string): void;
}

/** A server that drops the bot sooner than this has not really let it in, and the back-off goes on growing. */
const STABLE_MS = 60_000;

/** Keeps a session going, with a back-off between attempts. */
export class Link {
  private attempt: Promise<Session>;
  private session: Session | undefined;
  private failures = 0;
  private cancelRetry: (() => void) | undefined;
  private isClosed = false;

  constructor(private readonly deps: LinkDeps) {
    this.attempt = this.begin();
  }

  /** The session, once it is connected. During a back-off, it rejects with the reason why the last one ended. */
  current(): Promise<Session> {
    return this.attempt;
  }

  retryNow(): void {
    if (this.cancelRetry) this.attempt = this.begin();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.cancelRetry?.();
    this.cancelRetry = undefined;
    await this.session?.close();
  }

  private begin(): Promise<Session> {
    this.cancelRetry?.();
    this.cancelRetry = undefined;
    const attempt = this.openSession().catch(async (error: unknown) => {
      await this.session?.close();
      throw new Error(`Cannot connect to ${this.deps.label}: ${messageOf(error).replace(/\.$/, '')}.`);
    });
    void this.reconnectAfter(attempt);
    return attempt;
  }

  private async openSession(): Promise<Session> {
    const session = await this.deps.connect();
    this.session = session;
    if (this.isClosed) void session.close();
    await session.welcomed;
    await this.deps.onWelcome(session);
    return session;
  }

  private async reconnectAfter(attempt: Promise<Session>): Promise<void> {
    try {
      const { ended } = await attempt;
      const since = systemClock.now();
      const loss = new Error(`The connection to ${this.deps.label} was lost: ${(await ended).message}.`);
      if (systemClock.now() - since >= STABLE_MS) this.failures = 0;
      this.attempt = Promise.reject(loss);
      await this.attempt;
    } catch (error) {
      if (this.isClosed) return;
      this.deps.warn(messageOf(error));
      this.cancelRetry = systemClock.after(backOff(++this.failures), () => this.retryNow());
    }
  }
}
