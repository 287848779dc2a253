import { Readable } from 'node:stream';
import { HASH_BYTES, MAX_TREE_BYTES } from '../../../agent/protocol/cache-tree.ts';
import type { StoreUse } from '../../../agent/protocol/tasks.ts';
import type { CacheStore } from '../../caches/cache-store.ts';
import { toFileSearch } from '../../patterns/globs.ts';
import type { Cache, NewCache } from '../../store/caches.ts';
import { TaskError } from '../commands/agent-task.ts';
import type { BuildSetup, BuildWorkers, WithStore } from '../context.ts';
import type { WorkerStore } from './worker-store.ts';

export type StepCacheContext = BuildSetup &
  BuildWorkers &
  WithStore<'caches'> & { readonly caches: CacheStore };

/** Moves one step's `paths` between its working folder, the worker's store and the master's. */
export class StepCache {
  constructor(
    private readonly context: StepCacheContext,
    private readonly remote: WorkerStore,
    private readonly place: { readonly workdir: string; readonly paths: readonly string[] },
    private readonly signal: AbortSignal,
  ) {}

  /** Restores the cache into the working folder, and returns how many files the master had to send. */
  async restore({ id, tree }: Pick<Cache, 'id' | 'tree'>): Promise<number> {
    const { remote, signal } = this;
    const { caches, worker } = this.context;
    const request = { ...this.paths(), store: remote.folder, tree, wants: remote.wants };
    const attempt = async (): Promise<'tree' | 'files' | null> =>
      (await remote.run('restoreCache', request, this.place.workdir)).lacks;
    const send = <Value>(label: string, work: () => Promise<Value>): Promise<Value> =>
      remote.transfer(label, () =>
        work().catch(async (error: unknown) => {
          signal.throwIfAborted();
          throw (await caches.dropIfDamaged(id, tree)) ? new Error("the master's copy is damaged") : error;
        }),
      );

    let lacks = await attempt();
    let sent = 0;
    if (lacks === 'tree') {
      await send('send tree', () => worker.write(remote.treeFile(tree), () => caches.readTree(tree), signal));
      lacks = await attempt();
    }
    if (lacks === 'files') {
      try {
        sent = await send('send files', async () => {
          const hashes = await remote.readWants();
          await worker.write(remote.pack, await caches.packer(tree, hashes), signal);
          return hashes.length / HASH_BYTES;
        });
        await remote.run('unpackCache', { ...(await this.storeUse()), tree, pack: remote.pack }, '.');
      } finally {
        await remote.removeTransfers();
      }
      lacks = await attempt();
    }
    if (lacks !== null) throw new TaskError('the worker does not keep the files that it is sent');
    return sent;
  }

  /** Saves the paths as a cache. Returns how many files it has, and how many of them the worker had to send. */
  async save(
    description: Omit<NewCache, 'tree' | 'files' | 'size'>,
  ): Promise<{ files: number; sent: number }> {
    const { remote, signal } = this;
    const { caches, worker, build, configuration } = this.context;
    const { maxSize } = configuration.farm.retention.caches;
    const request = { ...this.paths(), ...(await this.storeUse()), maxSize };
    const { tree, files } = await remote.run('saveCache', request, this.place.workdir);
    try {
      const { id, sent } = await remote.transfer('take tree', async () => {
        const lines = remote.read(remote.treeFile(tree), MAX_TREE_BYTES);
        const begun = await caches.begin({ ...description, tree, files }, build.id, lines);
        await worker.write(remote.wants, () => Readable.from([begun.lacking]), signal);
        return { id: begun.id, sent: begun.lacking.length / HASH_BYTES };
      });
      if (sent > 0)
        await remote.run('packCache', { store: remote.folder, wants: remote.wants, pack: remote.pack }, '.');
      await remote.transfer('take files', () =>
        caches.finish(id, tree, sent > 0 ? remote.read(remote.pack) : undefined),
      );
      return { files, sent };
    } finally {
      await remote.removeTransfers();
    }
  }

  private paths(): { paths: ReturnType<typeof toFileSearch>; builddir: string } {
    return {
      paths: toFileSearch(this.place.paths),
      builddir: this.remote.absolute(this.context.definition.builddir),
    };
  }

  private async storeUse(): Promise<StoreUse> {
    const trees = await this.remote.transfer('list trees', () =>
      Promise.resolve(this.context.store.caches.trees()),
    );
    return { store: this.remote.folder, trees };
  }
}
