import { Readable } from 'node:stream';
import type { Logger } from 'pino';
import { MAX_TREE_BYTES } from '../../agent/protocol/cache-tree.ts';
import { checked, ContentStore, Damaged } from '../../agent/protocol/content-store.ts';
import type { Clock } from '../concurrency/clock.ts';
import { Turns } from '../concurrency/turns.ts';
import type { Home } from '../files/home.ts';
import type { CacheLimits } from '../model/retention.ts';
import type { CacheFilter, NewCache } from '../store/caches.ts';
import type { Store } from '../store/store.ts';
import { Budget } from '../upkeep/budget.ts';

interface Deps {
  readonly home: Home;
  readonly store: Pick<Store, 'caches'>;
  readonly clock: Clock;
  readonly log: Logger;
  limits(): CacheLimits;
}

/** A file takes a block of the disk however small it is, and so does a tree. */
const LEAST_FILE_BYTES = 4096;

/** The master's caches: their records in the database, and their files in the content store. */
export class CacheStore {
  private readonly content: ContentStore;
  /** Sweeps and new caches take turns, so that a sweep cannot delete a file which a new cache is about to share. */
  private readonly turns = new Turns();

  constructor(private readonly deps: Deps) {
    this.content = new ContentStore(deps.home.caches);
  }

  /** Takes the tree of a new cache, and gives the cache's id and the hashes of the files that are to follow. */
  async begin(
    cache: Omit<NewCache, 'size'>,
    build: number,
    tree: AsyncIterable<Buffer>,
  ): Promise<{ id: number; lacking: Buffer }> {
    const { content } = this;
    const { caches } = this.deps.store;
    const id = caches.addPending({ ...cache, size: 0 }, build);
    try {
      // Wait for a sweep that is under way, since it does not know of the new record and would delete its tree.
      await this.turns.settled();
      await content.write(upTo(MAX_TREE_BYTES, tree), (hash) => content.treeFile(checked(hash, cache.tree)));
      let size = LEAST_FILE_BYTES;
      for (const bytes of (await content.filesOf(cache.tree)).values())
        size += Math.max(bytes, LEAST_FILE_BYTES);
      if (size > this.deps.limits().maxSize) throw new Error('it is larger than retention.caches.maxSize');
      caches.setSize(id, size);
      return { id, lacking: await content.lacking(cache.tree) };
    } catch (error) {
      caches.remove([id]);
      throw error;
    }
  }

  /** Takes the files that `begin` asked for. The cache can be found once they are all here. */
  async finish(id: number, tree: string, pack: AsyncIterable<Buffer> | undefined): Promise<void> {
    const { store, clock } = this.deps;
    if (pack) await this.content.unpack(tree, Readable.from(pack, { objectMode: false }));
    if ((await this.content.lacking(tree)).length > 0) throw new Damaged('some of its files did not arrive');
    store.caches.complete(id, clock.now());
    this.cleanSoon();
  }

  readTree(tree: string): Readable {
    return Readable.from(this.content.read(this.content.treeFile(tree), tree), { objectMode: false });
  }

  /** The files that a worker asks for, which must all be in the tree. */
  async packer(tree: string, hashes: Buffer): Promise<() => Readable> {
    await this.content.requireInTree(tree, hashes);
    return () => this.content.pack(hashes);
  }

  /** Drops a cache if its files are damaged, and the damaged files, so that the next build stores them anew. */
  async dropIfDamaged(id: number, tree: string): Promise<boolean> {
    const lacking = await this.content.lacking(tree, { verify: true }).catch(() => undefined);
    const isDamaged = lacking?.length !== 0;
    if (isDamaged) this.deps.store.caches.remove([id]);
    return isDamaged;
  }

  /** Deletes the caches that match, and returns their number and size. */
  async clear(filter: CacheFilter): Promise<{ count: number; size: number }> {
    const { caches } = this.deps.store;
    const usage = caches.usage(filter);
    caches.removeMatching(filter);
    await this.clean();
    return usage;
  }

  /** Deletes the caches that are past their limits, the least recently used first, and the files that none has. */
  async clean(now = this.deps.clock.now()): Promise<void> {
    const { caches } = this.deps.store;
    const budget = new Budget(this.deps.limits(), now);
    const old = caches
      .byUse()
      .filter(({ size, usedAt }) => budget.isExceededBy({ group: '', size, time: usedAt }));
    caches.remove([...old.map(({ id }) => id), ...caches.abandoned()]);
    await this.turns.take(() => {
      const trees = new Set(caches.trees());
      return this.content.sweep((tree) => trees.has(tree));
    });
  }

  async close(): Promise<void> {
    await this.turns.settled();
  }

  private cleanSoon(): void {
    this.clean().catch((error: unknown) =>
      this.deps.log.error({ err: error }, 'Old caches cannot be deleted'),
    );
  }
}

async function* upTo(limit: number, pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const piece of pieces) {
    size += piece.length;
    if (size > limit) throw new Error('its list of files is too long');
    yield piece;
  }
}
