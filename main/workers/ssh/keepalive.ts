import type { Readable } from 'node:stream';
import type { Client } from 'ssh2';

// ssh2 gives up one interval after the last unanswered probe, so silence is noticed after 25 s. The interval is
// longer than an agent's heartbeat, so that an idle worker needs no probe.
export const KEEPALIVE = { keepaliveInterval: 6250, keepaliveCountMax: 3 };

/** ssh2 counts only the answers to its probes, which on a slow link wait behind an upload. */
export function resetKeepaliveOnData(client: Client, stream: Readable): void {
  // It has no public way to restart that count.
  const { _resetKA: restartCount } = client as { _resetKA?: () => void };
  if (restartCount) stream.on('data', restartCount);
}
