import { setImmediate as nextTurn } from 'node:timers/promises';

/** Hundreds of builds may wait for one sync, and would block the process if they all went on in one turn. */
const REQUESTS_PER_TURN = 8;

/** Lets many writes share one wait for the disk. */
export class GroupSync {
  /** The sync that covers every write so far. */
  private latest = Promise.resolve();
  private hasBegun = true;
  /** How many have asked for the latest sync. */
  private requests = 0;

  constructor(private readonly sync: () => Promise<void>) {}

  /** Resolves after a sync that began later than this call. */
  request(): Promise<void> {
    if (this.hasBegun) {
      this.hasBegun = false;
      this.requests = 0;
      this.latest = this.syncAfter(this.idle());
    } else if (this.requests % REQUESTS_PER_TURN === 0) {
      this.latest = this.latest.then(() => nextTurn());
    }
    this.requests += 1;
    return this.latest;
  }

  /** Resolves once the syncs that were asked for are over. Their errors go to the callers that asked. */
  idle(): Promise<void> {
    return this.latest.catch(() => undefined);
  }

  private async syncAfter(earlier: Promise<void>): Promise<void> {
    await Promise.all([earlier, nextTurn()]);
    this.hasBegun = true;
    await this.sync();
  }
}
