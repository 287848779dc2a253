import { addEntryTask, removeEntryTask } from '../../config/editing/tasks.ts';
import type { LiveConfig } from '../../config/live-config.ts';
import { UserError } from '../../errors/user-error.ts';
import type { WorkerView } from '../../model/views/worker.ts';
import type { Pauses } from '../../queue/pauses.ts';
import { parseDestination } from '../../workers/ssh/destination.ts';
import type { WorkerRegistry } from '../../workers/worker-registry.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { mapPage, whole } from '../paging.ts';
import type { Presenter } from '../views/presenter.ts';
import { named } from './addressing.ts';

interface Deps {
  readonly presenter: Presenter;
  readonly config: LiveConfig;
  readonly pauses: Pauses;
  readonly workers: Pick<WorkerRegistry, 'reconnect' | 'startInstance' | 'stopInstance'>;
}

export function workerRoutes({ presenter, config, pauses, workers }: Deps): Endpoint[] {
  const show = (name: string): WorkerView =>
    presenter.worker(named('worker', presenter.definitions.workers, name));

  const action = (
    verb: 'reconnect' | 'start' | 'pause' | 'drain' | 'resume',
    summary: string,
    act: (name: string) => void,
  ): Endpoint =>
    endpoint(`POST /workers/:name/${verb}`, { role: 'admin', summary }, ({ params }) => {
      act(show(params.name).name);
      return show(params.name);
    });

  return [
    endpoint('GET /workers', { role: 'view', summary: 'List the workers' }, () =>
      mapPage(whole([...presenter.definitions.workers.values()]), (worker) => presenter.worker(worker)),
    ),
    endpoint('GET /workers/:name', { role: 'view', summary: 'Show a worker' }, ({ params }) =>
      show(params.name),
    ),
    endpoint(
      'POST /workers',
      {
        role: 'admin',
        summary: 'Add an SSH worker to farm.yaml',
        audit: ({ name, host }) => name ?? host,
        status: 201,
      },
      async ({ body: { name: wanted, ...options } }) => {
        const name = wanted ?? nameFor(parseDestination(options.host).host);
        await config.edit(async (text) => {
          if (!presenter.definitions.workers.has(name))
            return {
              text: await addEntryTask.run(text, 'workers', name, { type: 'ssh', ...options }),
              note: `Added the worker ${name}`,
            };
          throw new UserError('conflict', `There is already a worker "${name}". Give this one another name.`);
        });
        return show(name);
      },
    ),
    endpoint(
      'DELETE /workers/:name',
      { role: 'admin', summary: 'Remove a worker from farm.yaml' },
      async ({ params }) => {
        const worker = show(params.name);
        if (worker.builders.length > 0) {
          throw new UserError(
            'conflict',
            `Take "${worker.name}" out of the builders ${worker.builders.join(', ')} first.`,
          );
        }
        await config.edit(async (text) => ({
          text: await removeEntryTask.run(text, 'workers', worker.name),
          note: `Deleted the worker ${worker.name}`,
        }));
        pauses.holdWorker(worker.name, null);
        return worker;
      },
    ),
    action('reconnect', 'Try to connect now', (name) => workers.reconnect(name)),
    action('start', 'Start an instance of an on-demand worker now', (name) => workers.startInstance(name)),
    endpoint(
      'POST /workers/:name/instances/:instance/stop',
      { role: 'admin', summary: 'Stop an instance that has no build' },
      ({ params: { name, instance } }) => {
        workers.stopInstance(show(name).name, instance);
        return show(name);
      },
    ),
    action('pause', 'Pause a worker', (name) => pauses.holdWorker(name, 'paused')),
    action('drain', 'Drain a worker: let its builds finish, then disconnect', (name) =>
      pauses.holdWorker(name, 'drained'),
    ),
    action('resume', 'Resume a paused or drained worker', (name) => pauses.holdWorker(name, null)),
  ];
}

function nameFor(host: string): string {
  const isAddress = /^[\d.]+$|:/.test(host);
  return isAddress ? `host-${host.replace(/[.:]+/g, '-').replace(/^-|-$/g, '')}` : host.replace(/\..*/, '');
}
