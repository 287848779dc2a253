import type { Client } from '../../main/client/client.ts';
import type { FarmEvent } from '../../main/model/events.ts';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import type { ProjectView } from '../../main/model/views/results/project-status.ts';
import type { FarmSnapshot } from '../tray/farm-status.ts';
import { stayConnected } from './stay-connected.ts';

/** No event carries a project's state, so it is asked for again, but at most this often. */
const PROJECTS_MS = 1000;

interface Watcher {
  connected(client: Client): Promise<void>;
  /** Called when the farm's state changes, and with no snapshot while the master cannot be reached. */
  changed(snapshot?: FarmSnapshot): void;
  /** Called for each event, with the farm as it was before it. */
  happened(event: FarmEvent, before: FarmSnapshot, client: Client): Promise<void>;
  failed(error: unknown): void;
}

/** Follows the master's events, across its restarts, until the signal aborts. */
export async function watchFarm(
  find: () => Promise<Client | undefined>,
  signal: AbortSignal,
  watcher: Watcher,
): Promise<void> {
  watcher.changed();
  await stayConnected(find, signal, {
    follow: (client) => follow(client, signal, watcher),
    lost: () => watcher.changed(),
    failed: (error) => watcher.failed(error),
  });
}

async function follow(client: Client, signal: AbortSignal, watcher: Watcher): Promise<void> {
  let snapshot: FarmSnapshot | undefined;
  let timer: NodeJS.Timeout | undefined;
  let hasEnded = false;
  function show(next: FarmSnapshot): void {
    snapshot = next;
    if (!signal.aborted && !hasEnded) watcher.changed(next);
  }
  async function refreshProjects(): Promise<void> {
    timer = undefined;
    const projects = await projectsOf(client);
    if (snapshot) show({ ...snapshot, projects });
  }

  try {
    for await (const event of client.events(signal)) {
      if (snapshot) await watcher.happened(event, snapshot, client);
      else await watcher.connected(client);
      if (!snapshot || event.type === 'reset' || event.type === 'farm') show(await takeSnapshot(client));
      else if (event.type === 'builder') show(withBuilder(snapshot, event.builder));
      if (signal.aborted) return;
      if (event.type === 'builder' || event.type === 'repository')
        timer ??= setTimeout(() => void refreshProjects(), PROJECTS_MS);
    }
  } finally {
    hasEnded = true;
    clearTimeout(timer);
  }
}

function withBuilder(snapshot: FarmSnapshot, builder: BuilderView): FarmSnapshot {
  return {
    ...snapshot,
    builders: snapshot.builders.map((old) => (old.name === builder.name ? builder : old)),
  };
}

async function takeSnapshot(client: Client): Promise<FarmSnapshot> {
  const [farm, { items }, projects] = await Promise.all([
    client.get('/farm'),
    client.get('/builders'),
    projectsOf(client),
  ]);
  return { farm, builders: items, projects };
}

/** An older master lacks this route. It then has no projects, and the tray lists its builders ungrouped. */
function projectsOf(client: Client): Promise<ProjectView[]> {
  return client.get('/projects').then(
    ({ items }) => items,
    () => [],
  );
}
