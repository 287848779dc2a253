import { addEntryTask, removeEntryTask, setOptionTask } from '../config/editing/tasks.ts';
import type { LiveConfig } from '../config/live-config.ts';
import { UserError } from '../errors/user-error.ts';
import { parseDestination } from './ssh/destination.ts';
import type { WorkerRegistry } from './worker-registry.ts';

interface Deps {
  readonly config: Pick<LiveConfig, 'current' | 'edit'>;
  readonly workers: Pick<WorkerRegistry, 'installKey' | 'reconnect'>;
  readonly pauses: { holdWorker(name: string, hold: null): void };
}

/** Adds, changes and removes the workers of farm.yaml. */
export class WorkerEditor {
  constructor(private readonly deps: Deps) {}

  /** Gives the worker's name, which by default is made from its host. */
  async addSsh(options: { readonly host: string }, name = nameFor(options.host)): Promise<string> {
    await this.add(name, { type: 'ssh', ...options });
    return name;
  }

  addInbound(name: string): Promise<void> {
    return this.add(name, { type: 'inbound' });
  }

  async remove(name: string): Promise<void> {
    const { config, pauses } = this.deps;
    const builders = [...config.current.farm.builders.values()]
      .filter(({ workers, takesAnyWorker }) => !takesAnyWorker && workers.includes(name))
      .map((builder) => builder.name);
    if (builders.length > 0)
      throw new UserError('conflict', `Take "${name}" out of the builders ${builders.join(', ')} first.`);
    await config.edit(async (text) => ({
      text: await removeEntryTask.run(text, 'workers', name),
      note: `Deleted the worker ${name}`,
    }));
    // A later worker of the same name must not start out paused.
    pauses.holdWorker(name, null);
  }

  /** Signs in once by password to let the farm's own key in, and makes that the worker's `identityFile`. */
  async installKey(name: string, password: string): Promise<void> {
    const { config, workers } = this.deps;
    const identityFile = await workers.installKey(name, password);
    await config.edit(async (text) => ({
      text: await setOptionTask.run(text, ['workers', name, 'identityFile'], identityFile),
      note: `Installed a key on ${name}`,
    }));
    // The file may have named this key already, and then the edit has changed nothing.
    workers.reconnect(name);
  }

  private add(name: string, entry: Record<string, unknown>): Promise<void> {
    const { config } = this.deps;
    return config.edit(async (text) => {
      if (config.current.farm.workers.has(name))
        throw new UserError('conflict', `There is already a worker "${name}". Give this one another name.`);
      return { text: await addEntryTask.run(text, 'workers', name, entry), note: `Added the worker ${name}` };
    });
  }
}

function nameFor(destination: string): string {
  const { host } = parseDestination(destination);
  const isAddress = /^[\d.]+$|:/.test(host);
  return isAddress ? `host-${host.replace(/[.:]+/g, '-').replace(/^-|-$/g, '')}` : host.replace(/\..*/, '');
}
