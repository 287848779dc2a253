import { Readable } from 'node:stream';
import { checked, ContentStore, Damaged } from '../../agent/protocol/content-store.ts';
import type { Clock } from '../concurrency/clock.ts';
import { Turns } from '../concurrency/turns.ts';
import { messageOf, UserError } from '../errors/user-error.ts';
import type { Home } from '../files/home.ts';
import { COPY_LIFETIME_MS } from '../model/run.ts';
import type { Store } from '../store/store.ts';

interface Deps {
  readonly home: Home;
  readonly store: Pick<Store, 'buildsets'>;
  readonly clock: Clock;
}

/** How long a tree that no run uses yet is kept, so that its files can arrive and its run can be submitted. */
const ARRIVAL_MS = 3600_000;

/** The master's copies of the working folders that commands are run in, by content, so that each file is sent once. */
export class FolderStore {
  private readonly content: ContentStore;
  /** When each of the latest trees began to arrive. */
  private readonly arrivals = new Map<string, number>();
  private readonly sweeps = new Turns();

  constructor(private readonly deps: Deps) {
    this.content = new ContentStore(deps.home.workingFolders);
  }

  /** Takes a folder's list of files, and gives the hashes of those that are to follow. */
  async addTree(tree: string, lines: AsyncIterable<Buffer>): Promise<Buffer> {
    const { content } = this;
    this.arrivals.set(tree, this.deps.clock.now());
    // Wait for a sweep that is under way, since it does not know of this tree and would delete its files.
    await this.sweeps.settled();
    await content.write(lines, (hash) => content.treeFile(checked(hash, tree))).catch(refuseDamaged);
    return content.lacking(tree).catch(refuseDamaged);
  }

  async addFiles(tree: string, pack: AsyncIterable<Buffer>): Promise<void> {
    await this.content.unpack(tree, Readable.from(pack, { objectMode: false })).catch((error: unknown) => {
      // A pack that is cut short, or is no gzip, gives a plain error. Those of the master's disk name a system call.
      throw error instanceof Error && 'syscall' in error ? error : notWhole(error);
    });
  }

  async requireWhole(tree: string): Promise<void> {
    const lacking = await this.content.lacking(tree).catch(() => undefined);
    if (lacking?.length !== 0) throw notWhole('the master lacks some of it');
  }

  /** Keeps what unfinished runs need, and the latest state of each folder that is still in use. */
  clean(now: number): Promise<void> {
    return this.sweeps.take(() => {
      for (const [tree, time] of this.arrivals)
        if (Math.abs(this.deps.clock.now() - time) > ARRIVAL_MS) this.arrivals.delete(tree);
      const wanted = new Set(this.deps.store.buildsets.treesOfRuns(now - COPY_LIFETIME_MS));
      return this.content.sweep((tree) => wanted.has(tree) || this.arrivals.has(tree));
    });
  }
}

function refuseDamaged(error: unknown): never {
  throw error instanceof Damaged ? notWhole(error) : error;
}

function notWhole(cause: unknown): UserError {
  return new UserError(
    'conflict',
    `The folder did not arrive whole: ${messageOf(cause)}. Run the command again.`,
  );
}
