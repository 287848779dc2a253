import type { WorkerView } from '../../../model/views/workers/worker.ts';
import { listAliases } from '../../../workers/ssh/config/aliases.ts';
import type { WorkerEditor } from '../../../workers/worker-editor.ts';
import type { WorkerPool } from '../../../workers/worker-pool.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { whole } from '../../paging.ts';
import type { Presenter } from '../../views/presenter.ts';
import { named } from '../addressing.ts';

interface Deps {
  readonly presenter: Presenter;
  readonly workerEditor: Pick<WorkerEditor, 'installKey'>;
  readonly workers: Pick<WorkerPool, 'trust' | 'signIn'>;
}

/** Host keys, passphrases and passwords for the hosts of SSH workers. */
export function workerAccessRoutes({ presenter, workerEditor, workers }: Deps): Endpoint[] {
  const show = (name: string): WorkerView =>
    presenter.worker(named('worker', presenter.definitions.workers, name));

  return [
    endpoint(
      'GET /ssh-hosts',
      { role: 'admin', summary: 'List the hosts that ~/.ssh/config names' },
      async () => whole(await listAliases()),
    ),
    endpoint(
      'POST /workers/:name/trust',
      { role: 'admin', summary: 'Trust the host key that waits for consent' },
      async ({ params, body }) => {
        const { name } = show(params.name);
        await workers.trust(name, body.fingerprint);
        return show(name);
      },
    ),
    endpoint(
      'POST /workers/:name/passphrase',
      { role: 'admin', summary: "Open a worker's key until the master stops" },
      async ({ params, body }) => {
        const { name } = show(params.name);
        await workers.signIn(name, body);
        return show(name);
      },
    ),
    endpoint(
      'POST /workers/:name/password',
      { role: 'admin', summary: 'Sign in with a password, once' },
      async ({ params, body }) => {
        const { name } = show(params.name);
        await (body.installKey
          ? workerEditor.installKey(name, body.password)
          : workers.signIn(name, { password: body.password }));
        return show(name);
      },
    ),
  ];
}
