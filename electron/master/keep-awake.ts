import type { PowerSaveBlocker } from 'electron';
import type { Client } from '../../main/client/client.ts';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import type { MasterLink } from './master-link.ts';
import { stayConnected } from './stay-connected.ts';

/** The worker types whose builds run on this computer, or may do so, as with `docker exec`. */
const NEARBY_TYPES = ['local', 'command'];

/**
 * Whether sleep would harm a build on this worker. An on-demand instance ends itself when its master stays away. Any
 * other machine builds on, and the master catches up when it wakes.
 */
export function needsMasterAwake({
  type,
  onDemand,
  running,
}: Pick<WorkerView, 'type' | 'onDemand' | 'running'>): boolean {
  return running.length > 0 && (NEARBY_TYPES.includes(type) || onDemand !== null);
}

/** Keeps an idle computer from sleeping while its own farm needs it, whichever farm is shown. The screen may still go dark. */
export async function keepAwake(
  master: Pick<MasterLink, 'find' | 'report'>,
  blocker: Pick<PowerSaveBlocker, 'start' | 'stop'>,
  signal: AbortSignal,
): Promise<void> {
  let id: number | undefined;
  function hold(isNeeded: boolean): void {
    if (isNeeded) id ??= blocker.start('prevent-app-suspension');
    else if (id !== undefined) {
      blocker.stop(id);
      id = undefined;
    }
  }

  async function follow(client: Client): Promise<void> {
    let workers = new Map<string, WorkerView>();
    for await (const event of client.events(signal)) {
      if (event.type === 'worker') workers.set(event.worker.name, event.worker);
      else if (event.type === 'reset' || event.type === 'farm')
        workers = new Map((await client.get('/workers')).items.map((worker) => [worker.name, worker]));
      else continue;
      hold([...workers.values()].some(needsMasterAwake));
    }
  }

  await stayConnected(() => master.find(), signal, {
    follow: (client) => follow(client).finally(() => hold(false)),
    failed: (error) => master.report(error),
  });
}
