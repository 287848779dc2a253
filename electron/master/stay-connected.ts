import { setTimeout as delay } from 'node:timers/promises';
import { type Client, Unreachable } from '../../main/client/client.ts';
import { messageOf } from '../../main/errors/user-error.ts';

const RETRY_MS = 1000;

interface Follower {
  /** Ends when the connection does. */
  follow(client: Client): Promise<void>;
  /** Called each time that the master is not found, or is lost. */
  lost?(): void;
  failed(error: unknown): void;
}

/** Follows a master, across its restarts, until the signal aborts. */
export async function stayConnected(
  find: () => Promise<Client | undefined>,
  signal: AbortSignal,
  follower: Follower,
): Promise<void> {
  let lastError: string | undefined;
  const isWanted = (): boolean => !signal.aborted;
  while (isWanted()) {
    try {
      const client = await find();
      if (client) await follower.follow(client);
    } catch (error) {
      // A token that is refused would otherwise be reported every second.
      if (!(error instanceof Unreachable) && messageOf(error) !== lastError) follower.failed(error);
      lastError = messageOf(error);
    }
    if (isWanted()) follower.lost?.();
    await delay(RETRY_MS);
  }
}
