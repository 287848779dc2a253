import { setImmediate as nextTurn } from 'node:timers/promises';
import type { PolledChange } from '../sdk/repository.ts';
import type { Setting } from '../store/settings.ts';
import type { Store } from '../store/store.ts';

const CHANGES_PER_BATCH = 20;

/**
 * Takes in a poll's changes in batches, so that thousands of branches do not hold up the master. The later batches
 * are stored with the first, so a crash in between neither loses nor repeats a change.
 */
export class PollBacklog {
  private readonly batches: Setting<PolledChange[][]>;
  private readonly batchesDone: Setting<number>;

  constructor(
    private readonly store: Pick<Store, 'settings' | 'transaction'>,
    poller: string,
    private readonly receive: (changes: PolledChange[]) => void,
  ) {
    this.batches = store.settings.of(`backlog/batches/${poller}`);
    this.batchesDone = store.settings.of(`backlog/done/${poller}`);
  }

  /** Receives the first batch, and stores the rest. Call it in the transaction that stores the poll's position. */
  start(changes: PolledChange[]): void {
    const [first = [], ...rest] = batchesOf(changes);
    this.receive(first);
    if (rest.length > 0) this.batches.set(rest);
  }

  async finish(isStopped: () => boolean): Promise<void> {
    const batches = this.batches.get();
    if (!batches) return;
    let done = this.batchesDone.get() ?? 0;
    for (const batch of batches.slice(done)) {
      await nextTurn();
      if (isStopped()) return;
      this.store.transaction(() => {
        this.receive(batch);
        this.batchesDone.set(++done);
        if (done < batches.length) return;
        this.batches.delete();
        this.batchesDone.delete();
      });
    }
  }
}

/** A branch's changes stay in one batch, or a scheduler would build the middle of a push. */
function* batchesOf(changes: PolledChange[]): Generator<PolledChange[]> {
  const lastIndexOf = new Map(changes.map(({ branch }, index) => [branch, index]));
  let [start, end] = [0, 0];
  for (const [index, { branch }] of changes.entries()) {
    end = Math.max(end, (lastIndexOf.get(branch) ?? index) + 1);
    const isFull = end - start >= CHANGES_PER_BATCH || end === changes.length;
    if (index + 1 < end || !isFull) continue;
    yield changes.slice(start, end);
    start = end;
  }
}
