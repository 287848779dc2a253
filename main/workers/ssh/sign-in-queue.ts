import pLimit, { type LimitFunction } from 'p-limit';
import type { Host } from './config/host.ts';

// By default sshd starts to drop connections at ten that have not signed in, and other people need some too.
const AT_ONCE = 5;

const queues = new Map<string, { limit: LimitFunction; users: number }>();

/** Limits simultaneous sign-ins at one host, since many workers may share a jump host or a login host. */
export async function inTurnAt<Value>(
  { hostName, port }: Host,
  signIn: () => Promise<Value>,
): Promise<Value> {
  const key = `${hostName} ${port}`;
  const queue = queues.get(key) ?? { limit: pLimit(AT_ONCE), users: 0 };
  queues.set(key, queue);
  queue.users++;
  try {
    return await queue.limit(signIn);
  } finally {
    if (--queue.users === 0) queues.delete(key);
  }
}
