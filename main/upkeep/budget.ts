import type { Limits } from '../model/retention.ts';

interface Item {
  /** Items are counted within their group, and measured all together. */
  readonly group: string;
  readonly time: number;
  readonly size: number;
}

/** Takes items from the newest to the oldest, and says which are past the retention limits. */
export class Budget {
  private readonly counts = new Map<string, number>();
  private size = 0;

  constructor(
    private readonly limits: Limits | undefined,
    private readonly now: number,
  ) {}

  isExceededBy({ group, time, size }: Item): boolean {
    const { maxAge = Infinity, maxCount = Infinity, maxSize = Infinity } = this.limits ?? {};
    const count = (this.counts.get(group) ?? 0) + 1;
    this.counts.set(group, count);
    this.size += size;
    return this.now - time > maxAge * 1000 || count > maxCount || this.size > maxSize;
  }
}
