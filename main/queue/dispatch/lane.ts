import { type Batch, byPlace } from '../merge.ts';

/** Batches that need the same workers and locks, in queue order. If a batch must wait, so must every batch behind it. */
export class Lane {
  readonly batches: Batch[] = [];

  /** Lanes of one `pool` want the same workers and no locks, so they differ only in their builders' folders. */
  constructor(readonly pool: string) {}

  add(batch: Batch): void {
    this.batches.splice(this.placeOf(batch), 0, batch);
  }

  delete(batch: Batch): void {
    this.batches.splice(this.placeOf(batch), 1);
  }

  placeOf(batch: Batch): number {
    let [low, high] = [0, this.batches.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (byPlace(this.batches[middle] ?? batch, batch) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
