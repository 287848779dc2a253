import { z } from 'zod';
import { setOptionTask } from '../../config/editing/tasks.ts';
import type { LiveConfig } from '../../config/live-config.ts';
import { type WorkerView, workerView } from '../../model/views/worker.ts';
import { listAliases } from '../../workers/ssh/config/aliases.ts';
import type { WorkerPool } from '../../workers/worker-pool.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { pageOf, whole } from '../paging.ts';
import type { Presenter } from '../views/presenter.ts';
import { byName, named } from './addressing.ts';

interface Deps {
  readonly presenter: Presenter;
  readonly config: LiveConfig;
  readonly workers: Pick<WorkerPool, 'trust' | 'signIn' | 'installKey' | 'reconnect'>;
}

const secret = z.string().min(1).max(1000);

/** What it takes to get in to a worker's host. */
export function workerAccessRoutes({ presenter, config, workers }: Deps): Endpoint[] {
  const show = (name: string): WorkerView =>
    presenter.worker(named('worker', presenter.definitions.workers, name));

  const answer = <Body>(
    verb: string,
    summary: string,
    body: z.ZodType<Body>,
    act: (name: string, body: Body) => Promise<void>,
  ): Endpoint =>
    endpoint(
      `POST /workers/:name/${verb}`,
      { role: 'admin', summary, params: byName, body, answer: workerView },
      async (input) => {
        await act(show(input.params.name).name, input.body);
        return show(input.params.name);
      },
    );

  async function installKey(name: string, password: string): Promise<void> {
    const identityFile = await workers.installKey(name, password);
    await config.edit(async (text) => ({
      text: await setOptionTask.run(text, ['workers', name, 'identityFile'], identityFile),
      note: `Installed a key on ${name}`,
    }));
    // The file may have named this key already, and then the edit has changed nothing.
    workers.reconnect(name);
  }

  return [
    endpoint(
      'GET /ssh-hosts',
      { role: 'admin', summary: 'List the hosts that ~/.ssh/config names', answer: pageOf(z.string()) },
      async () => whole(await listAliases()),
    ),
    answer(
      'trust',
      'Trust the host key that waits for consent',
      z.strictObject({ fingerprint: z.string() }),
      (name, { fingerprint }) => workers.trust(name, fingerprint),
    ),
    answer(
      'passphrase',
      "Open a worker's key until the master stops",
      z.strictObject({ passphrase: secret }),
      (name, credential) => workers.signIn(name, credential),
    ),
    answer(
      'password',
      'Sign in with a password, once',
      z.strictObject({
        password: secret,
        installKey: z
          .boolean()
          .default(false)
          .describe("Lets the farm's own key in, and uses that from now on."),
      }),
      (name, body) =>
        body.installKey ? installKey(name, body.password) : workers.signIn(name, { password: body.password }),
    ),
  ];
}
