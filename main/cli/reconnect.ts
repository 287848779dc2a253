import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { type Client, Unreachable } from '../client/client.ts';
import { connect } from './connect.ts';

const RECONNECT_ATTEMPTS = 120;
const RECONNECT_MS = 500;

/** Does the work again once a master that was lost is back. A build outlives a restart, and so should the wait for it. */
export async function withReconnect<Value>(
  command: Command,
  client: Client | undefined,
  say: (line: string) => void,
  work: (master: Client) => Promise<Value>,
): Promise<Value> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await work(attempt === 0 && client ? client : await connect(command));
    } catch (error) {
      if (!(error instanceof Unreachable) || attempt >= RECONNECT_ATTEMPTS) throw error;
      if (attempt === 0) say('Cannot reach the master. Waiting for it to return.');
      await sleep(RECONNECT_MS);
    }
  }
}
