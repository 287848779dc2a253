import type { FarmEvent } from '../../model/events.ts';

export interface StoredEvent {
  readonly type: FarmEvent['type'];
  readonly json: string;
}

const MAX_EVENTS = 10_000;
const MAX_BYTES = 16 * 1024 ** 2;

/** The latest events, by their ids, up to a number and a total size. */
export class EventBacklog {
  private readonly events = new Map<number, StoredEvent>();
  private bytes = 0;

  constructor(public lastId: number) {}

  /** The newest event is always kept, however large it is. */
  add(event: StoredEvent): void {
    this.events.set(++this.lastId, event);
    this.bytes += Buffer.byteLength(event.json);
    while (this.events.size > MAX_EVENTS || (this.bytes > MAX_BYTES && this.events.size > 1)) {
      const oldest = this.lastId - this.events.size + 1;
      this.bytes -= Buffer.byteLength(this.events.get(oldest)?.json ?? '');
      this.events.delete(oldest);
    }
  }

  get(id: number): StoredEvent | undefined {
    return this.events.get(id);
  }

  /** Whether every event that followed this one is still here. */
  continues(id: number): boolean {
    return id === this.lastId || this.events.has(id + 1);
  }
}
