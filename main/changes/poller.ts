import type { Logger } from 'pino';
import type { Clock } from '../concurrency/clock.ts';
import { Turns } from '../concurrency/turns.ts';
import { messageOf, UserError } from '../errors/user-error.ts';
import type { Announce } from '../model/events.ts';
import type { ChangeSourceDefinition } from '../model/farm.ts';
import type { Poll } from '../sdk/repository.ts';
import { type Intake, receive } from './intake.ts';
import { PollBacklog } from './poll-backlog.ts';
import { stateOfPoller } from './poller-state.ts';

export interface PollerDeps extends Intake {
  readonly clock: Clock;
  readonly log: Logger;
  readonly announce: Announce;
  /** Hears of a master's first poll, and of each that found something, before its changes are taken in. */
  onPolled(name: string, poll: Pick<Poll<unknown>, 'changes' | 'defaultBranch'>): Promise<void>;
  /** Hears of the end of every poll, even one that failed. */
  onPollEnded(): void;
}

/** A repository, or a change source. */
export interface Source {
  poll(position: unknown, options: { pullRequests: boolean }): Promise<Poll<unknown> & { hasMore?: boolean }>;
  acknowledge?(position: unknown): Promise<void>;
  watch?(pollSoon: () => void): (() => void) | undefined;
}

/** A forge moves the ref of a pull request a little after it has sent its webhook. */
const SECOND_POLL_SECONDS = 15;

/** Asks one repository or change source for its changes, at its interval or on demand. */
export class Poller {
  polledAt: number | null = null;
  error: string | null = null;
  defaultBranch: string | undefined;
  private readonly turns = new Turns();
  private readonly backlog: PollBacklog;
  private cancelTimer: (() => void) | undefined;
  private stopWatching: (() => void) | undefined;
  private isClosed = false;
  private hasPolled = false;
  private isPollDue = false;

  constructor(
    private readonly deps: PollerDeps,
    readonly definition: ChangeSourceDefinition,
    readonly address: string,
    private readonly source: Source,
  ) {
    const { name, type, repository, category } = definition;
    this.backlog = new PollBacklog(deps.store, name, (changes) => {
      const found = changes.map((change) => ({
        ...change,
        repository,
        category: change.category ?? category,
      }));
      receive(deps, type, found);
    });
  }

  /** Even a repository that is not polled regularly needs a position to count changes from. */
  start(): void {
    this.pollInBackground();
  }

  /** Resolves when whatever was committed before the call has been recorded. */
  poll(): Promise<void> {
    return this.turns.take(async () => {
      this.cancelTimer?.();
      const pollsAgain = this.isPollDue && this.definition.pullRequests === true;
      this.isPollDue = false;
      try {
        this.renewWatch();
        let last;
        do last = await this.pollOnce();
        while (last.hasMore);
        this.recordPoll(last.warning ?? null, pollsAgain);
      } catch (error) {
        this.recordPoll(messageOf(error), pollsAgain);
        throw new UserError('failed', messageOf(error));
      }
    });
  }

  /** However often this is called, at most one poll waits for its turn. */
  pollSoon(): void {
    if (this.isPollDue) return;
    this.isPollDue = true;
    this.pollInBackground();
  }

  close(): Promise<void> {
    this.isClosed = true;
    this.cancelTimer?.();
    this.stopWatching?.();
    return this.turns.settled();
  }

  /** Called before each poll, since a watched folder may have been made or replaced since the last one. */
  private renewWatch(): void {
    if (this.isClosed || this.definition.pollInterval === 0) return;
    this.stopWatching?.();
    this.stopWatching = this.source.watch?.(() => this.pollSoon());
  }

  private async pollOnce(): Promise<{ warning?: string; hasMore?: boolean }> {
    if (this.isClosed) return {};
    const { store } = this.deps;
    const { name, pullRequests = false } = this.definition;
    // A restart or a reload may have interrupted the intake of the last poll's changes.
    await this.backlog.finish(() => this.isClosed);
    const stored = stateOfPoller(store, name);
    const before = stored.get();
    const from = before?.address === this.address ? before.position : null;
    const { position, changes, defaultBranch, ...rest } = await this.source.poll(from, { pullRequests });
    const after = { address: this.address, position, defaultBranch };
    const hasMoved = JSON.stringify(after) !== JSON.stringify(before);
    if (hasMoved || !this.hasPolled) await this.deps.onPolled(name, { changes, defaultBranch });
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- it may be closed during the poll
    if (this.isClosed) return {};
    this.hasPolled = true;
    this.defaultBranch = defaultBranch;
    if (hasMoved || changes.length > 0) {
      store.transaction(() => {
        this.backlog.start(changes);
        stored.set(after);
      });
      await this.backlog.finish(() => this.isClosed);
    }
    await this.source.acknowledge?.(position);
    return { warning: rest.warning, hasMore: hasMoved && rest.hasMore };
  }

  private recordPoll(error: string | null, pollsAgain: boolean): void {
    if (this.isClosed) return;
    const { clock, log, announce } = this.deps;
    const { name, pollInterval } = this.definition;
    if (error !== null && error !== this.error) log.warn({ repository: name }, error);
    this.error = error;
    this.polledAt = clock.now();
    announce({ type: 'repository', name });
    this.deps.onPollEnded();
    const seconds = Math.min(pollInterval || Infinity, pollsAgain ? SECOND_POLL_SECONDS : Infinity);
    if (seconds < Infinity) this.cancelTimer = clock.after(seconds * 1000, () => this.pollInBackground());
  }

  private pollInBackground(): void {
    // The failure is in `error`, for the UI.
    this.poll().catch(() => undefined);
  }
}
