import { setTimeout as delay } from 'node:timers/promises';
import { type Client, Unreachable } from '../../main/client/client.ts';
import { messageOf } from '../../main/errors/user-error.ts';
import type { FarmEvent } from '../../main/model/events.ts';
import type { BuilderView } from '../../main/model/views/builder.ts';
import type { FarmSnapshot } from '../tray/farm-status.ts';

const RETRY_MS = 1000;

interface Watcher {
  connected(client: Client): Promise<void>;
  /** Called when the farm's state changes, and with no snapshot while the master cannot be reached. */
  changed(snapshot?: FarmSnapshot): void;
  /** Called for each event, with the builders as they were before it. */
  happened(event: FarmEvent, builders: readonly BuilderView[], client: Client): Promise<void>;
  failed(error: unknown): void;
}

/** Follows the master's events, across its restarts, until the signal aborts. */
export async function watchFarm(
  find: () => Promise<Client | undefined>,
  signal: AbortSignal,
  watcher: Watcher,
): Promise<void> {
  let lastError: string | undefined;
  const isWanted = (): boolean => !signal.aborted;
  watcher.changed();
  while (isWanted()) {
    try {
      const client = await find();
      if (client) await follow(client, signal, watcher);
    } catch (error) {
      // A token that is refused would otherwise be reported every second.
      if (!(error instanceof Unreachable) && messageOf(error) !== lastError) watcher.failed(error);
      lastError = messageOf(error);
    }
    if (isWanted()) watcher.changed();
    await delay(RETRY_MS);
  }
}

async function follow(client: Client, signal: AbortSignal, watcher: Watcher): Promise<void> {
  let snapshot: FarmSnapshot | undefined;
  for await (const event of client.events(signal)) {
    if (!snapshot) await watcher.connected(client);
    await watcher.happened(event, snapshot?.builders ?? [], client);
    const next = await snapshotAfter(event, snapshot, client);
    if (signal.aborted) return;
    if (next !== snapshot) watcher.changed(next);
    snapshot = next;
  }
}

async function snapshotAfter(
  event: FarmEvent,
  snapshot: FarmSnapshot | undefined,
  client: Client,
): Promise<FarmSnapshot> {
  if (!snapshot || event.type === 'reset' || event.type === 'farm') return takeSnapshot(client);
  if (event.type !== 'builder') return snapshot;
  const builders = snapshot.builders.map((old) => (old.name === event.builder.name ? event.builder : old));
  return { ...snapshot, builders };
}

async function takeSnapshot(client: Client): Promise<FarmSnapshot> {
  const [farm, { items }] = await Promise.all([client.get('/farm'), client.get('/builders')]);
  return { farm, builders: items };
}
