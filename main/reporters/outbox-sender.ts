import type { Logger } from 'pino';
import type { Clock } from '../concurrency/clock.ts';
import { messageOf } from '../errors/user-error.ts';
import type { ReporterTest } from '../model/views/farm/reporter.ts';
import { headlineOf, oneLine, type Report } from '../sdk/report.ts';
import type { Delivery, ReportTransport } from '../sdk/reporter.ts';
import type { OutboxMessage } from '../store/outbox.ts';
import type { Store } from '../store/store.ts';
import { clip } from '../text/clip.ts';
import { waitAfter } from './retry.ts';

export interface OutboxSenderDeps {
  readonly name: string;
  readonly store: Pick<Store, 'outbox' | 'transaction'>;
  readonly clock: Clock;
  readonly log: Logger;
  /** Resolves once the senders that this one replaces have stopped. */
  readonly previousStopped: Promise<unknown>;
  open(): ReportTransport;
  mask(text: string): string;
}

type Outcome = { ok: true; note: string | undefined } | { ok: false; error: unknown };

const ATTEMPT_MS = 120_000;
/** An attempt that is cut short may have arrived and is made again, so it gets a moment to end. */
const GRACE_MS = 1000;
const FULL_DISK_WAIT_MS = 10_000;
const MAX_ERROR = 1000;

/** Takes one reporter's reports from the outbox to its transport, oldest first. */
export class OutboxSender {
  retryAt: number | null = null;
  private transport: ReportTransport | undefined;
  private isStopping = false;
  private endWait: (() => void) | undefined;
  private readonly cutOff = new AbortController();
  private readonly running: Promise<void>;

  constructor(private readonly deps: OutboxSenderDeps) {
    this.running = this.run().catch((error: unknown) => this.warn(messageOf(error)));
  }

  /** Says that the outbox has a new report. This does not cut a back-off short. */
  wake(): void {
    if (this.retryAt === null) this.retryNow();
  }

  retryNow(): void {
    this.endWait?.();
  }

  async test(report: Report): Promise<ReporterTest> {
    const { name, store, clock, previousStopped } = this.deps;
    await previousStopped;
    const outcome = await this.attempt(report, { attempt: 1, settled: [], settle: () => undefined });
    if (!outcome.ok) {
      this.warn(messageOf(outcome.error));
      return { delivered: false, message: this.presentable(messageOf(outcome.error)) };
    }
    store.outbox.recordDelivery(name, clock.now());
    this.retryNow();
    return { delivered: true, message: this.presentable(outcome.note ?? 'The test was delivered.') };
  }

  warn(text: string): void {
    const { name, store, clock, log } = this.deps;
    if (this.cutOff.signal.aborted) return;
    const message = this.presentable(text);
    log.warn(`The reporter ${name}: ${message}`);
    this.tryToStore(() => store.outbox.recordError(name, message, clock.now()));
  }

  recover(): void {
    const { name, store } = this.deps;
    if (this.isStopping) return;
    this.tryToStore(() => store.outbox.recordRecovery(name));
    this.retryNow();
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    this.retryNow();
    await this.withinGrace(this.running);
    this.cutOff.abort(new Error('The reporter was stopped.'));
    await this.running;
    await this.withinGrace(Promise.resolve().then(() => this.transport?.close?.()));
  }

  private async run(): Promise<void> {
    const { name, store, previousStopped } = this.deps;
    await previousStopped;
    try {
      if (!this.isStopping) this.opened();
    } catch (error) {
      this.warn(messageOf(error));
    }
    for (let last = { id: 0, attempt: 0 }; !this.isStopping;) {
      const message = store.outbox.oldest(name);
      if (message) {
        last = { id: message.id, attempt: message.id === last.id ? last.attempt + 1 : 1 };
        await this.deliver(message, last.attempt);
      } else await this.wait(null);
    }
  }

  private async deliver({ id, report, settled }: OutboxMessage, attempt: number): Promise<void> {
    const { name, store, clock } = this.deps;
    const done = new Set(settled);
    const settle = (recipients: readonly string[]): void => {
      for (const recipient of recipients) done.add(recipient);
      this.tryToStore(() => store.outbox.setSettled(id, [...done]));
    };
    const outcome = await this.attempt(report, { attempt, settled, settle });
    if (!outcome.ok) {
      if (this.cutOff.signal.aborted) return;
      const reason = messageOf(outcome.error);
      const waitMs = waitAfter(outcome.error, attempt, clock.now() - Date.parse(report.at));
      this.warn(waitMs === null ? `Gave up on "${headlineOf(report)}": ${reason}` : reason);
      if (waitMs !== null) return this.wait(waitMs);
    }
    const remove = (): void => {
      store.outbox.remove(id);
      if (outcome.ok) store.outbox.recordDelivery(name, clock.now());
    };
    // Going on with a full disk would send the same report over and over.
    while (!this.tryToStore(remove) && !this.isStopping) await this.wait(FULL_DISK_WAIT_MS);
  }

  /** Tries once to send a report. It ends at the time limit even if the transport ignores its signal. */
  private async attempt(report: Report, delivery: Omit<Delivery, 'signal'>): Promise<Outcome> {
    const limit = new AbortController();
    const { signal } = limit;
    const { promise: aborted, reject } = Promise.withResolvers<never>();
    signal.addEventListener('abort', () => reject(signal.reason));
    const cut = (): void => limit.abort(this.cutOff.signal.reason);
    this.cutOff.signal.addEventListener('abort', cut);
    const cancel = this.deps.clock.after(ATTEMPT_MS, () =>
      limit.abort(new Error('There was no answer in two minutes.')),
    );
    try {
      this.cutOff.signal.throwIfAborted();
      const note = await Promise.race([aborted, this.opened().send(report, { ...delivery, signal })]);
      return { ok: true, note: typeof note === 'string' ? note : undefined };
    } catch (error) {
      return { ok: false, error };
    } finally {
      cancel();
      this.cutOff.signal.removeEventListener('abort', cut);
    }
  }

  private opened(): ReportTransport {
    return (this.transport ??= this.deps.open());
  }

  /** Waits until `retryNow` is called, or for at most `ms` if that is given. */
  private async wait(ms: number | null): Promise<void> {
    if (this.isStopping) return;
    const { clock } = this.deps;
    const { promise, resolve } = Promise.withResolvers<undefined>();
    this.endWait = () => resolve(undefined);
    this.retryAt = ms === null ? null : clock.now() + ms;
    const cancel = ms === null ? undefined : clock.after(ms, this.endWait);
    await promise;
    cancel?.();
    this.retryAt = null;
  }

  private async withinGrace(work: Promise<unknown>): Promise<void> {
    const { name, clock, log } = this.deps;
    const { promise: timeUp, resolve } = Promise.withResolvers<undefined>();
    const cancel = clock.after(GRACE_MS, () => resolve(undefined));
    await Promise.race([work, timeUp]).catch((error: unknown) =>
      log.warn(`The reporter ${name} did not close: ${this.presentable(messageOf(error))}`),
    );
    cancel();
  }

  private tryToStore(write: () => void): boolean {
    try {
      this.deps.store.transaction(write);
      return true;
    } catch (error) {
      this.deps.log.error({ err: error }, 'The outbox cannot be written');
      return false;
    }
  }

  private presentable(text: string): string {
    return clip(oneLine(this.deps.mask(text)), MAX_ERROR);
  }
}
