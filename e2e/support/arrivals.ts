import { EventEmitter, once } from 'node:events';

/** What a test's server has received, in order. */
export class Arrivals<Item> {
  readonly all: Item[] = [];
  private taken = 0;
  private readonly events = new EventEmitter();

  add(item: Item): void {
    this.all.push(item);
    this.events.emit('added');
  }

  /** Waits for the first item that no earlier call has returned. */
  async next(): Promise<Item> {
    const index = this.taken++;
    while (this.all.length <= index) await once(this.events, 'added');
    return this.all[index];
  }
}
