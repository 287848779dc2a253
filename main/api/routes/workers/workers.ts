import type { WorkerView } from '../../../model/views/workers/worker.ts';
import type { Pauses } from '../../../queue/pauses.ts';
import type { WorkerEditor } from '../../../workers/worker-editor.ts';
import type { WorkerRegistry } from '../../../workers/worker-registry.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { mapPage, whole } from '../../paging.ts';
import type { Presenter } from '../../views/presenter.ts';
import { named } from '../addressing.ts';

interface Deps {
  readonly presenter: Presenter;
  readonly workerEditor: Pick<WorkerEditor, 'addSsh' | 'remove' | 'uses' | 'assign'>;
  readonly pauses: Pauses;
  readonly workers: Pick<WorkerRegistry, 'reconnect' | 'startInstance' | 'stopInstance'>;
}

export function workerRoutes({ presenter, workerEditor, pauses, workers }: Deps): Endpoint[] {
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
      async ({ body: { name, ...options } }) => show(await workerEditor.addSsh(options, name)),
    ),
    endpoint(
      'DELETE /workers/:name',
      { role: 'admin', summary: 'Remove a worker from farm.yaml' },
      async ({ params }) => {
        const worker = show(params.name);
        await workerEditor.remove(worker.name);
        return worker;
      },
    ),
    endpoint(
      'GET /workers/:name/uses',
      { role: 'admin', summary: 'Show what uses a worker, and what could' },
      ({ params }) => workerEditor.uses(show(params.name).name),
    ),
    endpoint(
      'POST /workers/:name/uses',
      {
        role: 'admin',
        summary: 'Add a worker to builders and pipelines in farm.yaml',
        audit: ({ builders, repositories }) => [...builders, ...repositories].join(', '),
      },
      async ({ params, body }) => {
        await workerEditor.assign(show(params.name).name, body);
        return workerEditor.uses(params.name);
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
    action('pause', 'Pause a worker', (name) => pauses.pauseWorker(name, 'paused')),
    action('drain', 'Drain a worker: let its builds finish, then disconnect', (name) =>
      pauses.pauseWorker(name, 'drained'),
    ),
    action('resume', 'Resume a paused or drained worker', (name) => pauses.pauseWorker(name, null)),
  ];
}
