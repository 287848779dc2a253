import type { Command } from 'commander';
import type { Client } from '../../../client/client.ts';
import { UserError } from '../../../errors/user-error.ts';
import { buildLabel } from '../../../model/build-label.ts';
import type { InstanceView, WorkerView } from '../../../model/views/workers/worker.ts';
import { connect, readingCommand, remoteCommand } from '../../connect.ts';
import { plain, print, relative, table } from '../../terminal/output.ts';

const instancesOf = ({ onDemand }: WorkerView): InstanceView[] => onDemand?.instances ?? [];

export function addInstances(worker: Command): void {
  readingCommand(worker, 'instances', 'list the instances of on-demand workers').action(
    async (_options, command: Command) => {
      const items = await listInstances(await connect(command));
      const rows = items.map(({ machine, id, name, state, startedAt, error, running }) => [
        machine,
        plain(id ?? name),
        state,
        relative(startedAt),
        plain(error ?? running.map(buildLabel).join(', ')),
      ]);
      print(command, { items, next: null }, () =>
        table(['instance', 'id', 'state', 'started', ''], rows, 'There are no instances.'),
      );
    },
  );

  remoteCommand(worker, 'start <name>', 'start an instance now, and wait until it is online').action(
    async (name: string, _options, command: Command) => start(await connect(command), name),
  );

  remoteCommand(
    worker,
    'stop <name>',
    'stop an idle instance, such as cluster/2, or all the idle instances of a worker',
  ).action(async (name: string, _options, command: Command) => stop(await connect(command), name));
}

async function listInstances(client: Client): Promise<InstanceView[]> {
  return (await client.get('/workers')).items.flatMap(instancesOf);
}

async function start(client: Client, name: string): Promise<void> {
  const params = { name };
  const started = instancesOf(await client.post('/workers/:name/start', {}, { params })).at(-1);
  console.log(`Starting ${started?.machine ?? name}.`);
  let said: string | null = null;
  for await (const { type } of client.events()) {
    if (type !== 'reset' && type !== 'worker') continue;
    const worker = await client.get('/workers/:name', { params });
    const instance = instancesOf(worker).find((each) => each.name === started?.name);
    if (!instance || instance.state === 'stopping')
      throw new UserError(
        'failed',
        plain(worker.onDemand?.failure ?? 'It was stopped before it came online.'),
      );
    if (instance.state === 'online') {
      console.log(plain(`${instance.machine} is online (${instance.id ?? ''}).`));
      return;
    }
    if (instance.error !== null && instance.error !== said) console.log(plain((said = instance.error)));
  }
}

async function stop(client: Client, wanted: string): Promise<void> {
  const [name = ''] = wanted.split('/');
  const params = { name };
  const all = instancesOf(await client.get('/workers/:name', { params }));
  const chosen = all.filter(({ machine }) => wanted === name || machine === wanted);
  if (chosen.length === 0) throw new UserError('failed', `No instance of "${wanted}" is up.`);
  // Idle instances are stopped first, since the master rejects a request to stop one that is building.
  for (const instance of chosen.sort((a, b) => a.running.length - b.running.length)) {
    await client.post(
      '/workers/:name/instances/:instance/stop',
      {},
      { params: { name, instance: instance.name } },
    );
    console.log(`${instance.machine} is stopping.`);
  }
}
