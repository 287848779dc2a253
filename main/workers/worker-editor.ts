import type { ConfigEditor } from '../config/editing/editor.ts';
import {
  addEntryTask,
  addToWorkerListsTask,
  removeEntryTask,
  setOptionTask,
} from '../config/editing/tasks.ts';
import type { LiveConfig } from '../config/live-config.ts';
import { noSuch } from '../errors/nearest-name.ts';
import { UserError } from '../errors/user-error.ts';
import type { Farm } from '../model/farm.ts';
import type { WorkerList, WorkerUsesView } from '../model/views/workers/worker-use.ts';
import { parseDestination } from './ssh/destination.ts';
import type { WorkerLabels } from './worker-labels.ts';
import type { WorkerRegistry } from './worker-registry.ts';
import { usesOf } from './worker-uses.ts';

interface Deps {
  readonly config: Pick<LiveConfig, 'current' | 'edit'>;
  readonly workers: Pick<WorkerRegistry, 'installKey' | 'reconnect'>;
  readonly pauses: { pauseWorker(name: string, pause: null): void };
  readonly editor: Pick<ConfigEditor, 'outline'>;
  readonly labels: Pick<WorkerLabels, 'fits'>;
  /** With the builders of its pipelines. */
  farm(): Farm;
}

const NOUNS = { builders: 'builder', repositories: 'repository' } as const;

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

  async uses(name: string): Promise<WorkerUsesView> {
    const { editor, labels } = this.deps;
    return usesOf(name, await editor.outline(), this.deps.farm(), labels);
  }

  /** Adds a worker to the `workers` of builders, and of the grants of repositories' pipelines. */
  async assign(worker: string, chosen: Record<WorkerList['section'], readonly string[]>): Promise<void> {
    const { config, editor } = this.deps;
    const { entries } = await editor.outline();
    const places = (['builders', 'repositories'] as const).flatMap((section) => {
      const known = new Set(entries.flatMap((entry) => (entry.section === section && entry.name) || []));
      const unknown = chosen[section].find((name) => !known.has(name));
      if (unknown !== undefined) throw new UserError('missing', noSuch(NOUNS[section], unknown, [...known]));
      return chosen[section].map((name) => ({ section, name }));
    });
    await config.edit(async (text) => ({
      text: await addToWorkerListsTask.run(text, worker, places),
      note: `Put the worker ${worker} to use`,
    }));
  }

  async remove(name: string): Promise<void> {
    const { config, pauses } = this.deps;
    const { namedBy } = await this.uses(name);
    const users = [...Map.groupBy(namedBy, ({ section }) => section)].map(
      ([section, places]) => `the ${section} ${places.map((place) => place.name).join(', ')}`,
    );
    if (users.length > 0)
      throw new UserError('conflict', `Take "${name}" out of ${users.join(' and ')} first.`);
    await config.edit(async (text) => ({
      text: await removeEntryTask.run(text, 'workers', name),
      note: `Deleted the worker ${name}`,
    }));
    // A later worker of the same name must not start out paused.
    pauses.pauseWorker(name, null);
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
