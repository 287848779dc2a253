const QUIET_MS = 2000;
const LONGEST_MS = 15_000;

/** Batches items that arrive close together, until none has come for a moment or the first has waited too long. */
export class Burst<Item> {
  private gathered: { items: [Item, ...Item[]]; deadline: NodeJS.Timeout } | undefined;
  private quiet: NodeJS.Timeout | undefined;

  constructor(private readonly deliver: (items: [Item, ...Item[]]) => void) {}

  add(item: Item): void {
    if (this.gathered) this.gathered.items.push(item);
    else this.gathered = { items: [item], deadline: setTimeout(() => this.end(), LONGEST_MS) };
    clearTimeout(this.quiet);
    this.quiet = setTimeout(() => this.end(), QUIET_MS);
  }

  private end(): void {
    if (!this.gathered) return;
    const { items, deadline } = this.gathered;
    this.gathered = undefined;
    clearTimeout(deadline);
    clearTimeout(this.quiet);
    this.deliver(items);
  }
}
