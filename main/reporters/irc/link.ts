import { systemClock } from '../../concurrency/clock.ts';
import { messageOf } from '../../errors/user-error.ts';
import { backOff } from '../retry.ts';
import type { Session } from './session.ts';

interface LinkDeps {
  /** For messages, such as irc.example.org:6697. */
  readonly label: string;
  dial(): Promise<Session>;
  /** Does what comes between the welcome and the first report. */
  settleIn(session: Session): Promise<void>;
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

  /** Waits for an attempt that is under way. Between two, it rejects with the reason for the last one's end. */
  current(): Promise<Session> {
    return this.attempt;
  }

  hurry(): void {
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
    const attempt = this.connect().catch(async (error: unknown) => {
      await this.session?.close();
      throw new Error(`Cannot connect to ${this.deps.label}: ${messageOf(error).replace(/\.$/, '')}.`);
    });
    void this.outlive(attempt);
    return attempt;
  }

  private async connect(): Promise<Session> {
    const session = await this.deps.dial();
    this.session = session;
    if (this.isClosed) void session.close();
    await session.welcomed;
    await this.deps.settleIn(session);
    return session;
  }

  private async outlive(attempt: Promise<Session>): Promise<void> {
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
      this.cancelRetry = systemClock.after(backOff(++this.failures), () => this.hurry());
    }
  }
}
