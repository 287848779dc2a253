/** Runs a piece of work soon after `wake`, and only once for many calls of it. Nothing runs before `open`. */
export class Rounds {
  private pending: NodeJS.Immediate | undefined;
  private state: 'open' | 'closed' = 'closed';

  constructor(private readonly work: () => void) {}

  get isOpen(): boolean {
    return this.state === 'open';
  }

  get isDue(): boolean {
    return this.pending !== undefined;
  }

  open(): void {
    this.state = 'open';
    this.wake();
  }

  close(): void {
    this.state = 'closed';
    this.cancel();
  }

  wake(): void {
    if (this.isOpen) this.pending ??= setImmediate(() => this.flush());
  }

  /** Runs the round that is due, if one is, at once. */
  flush(): void {
    if (!this.pending) return;
    this.cancel();
    this.work();
  }

  private cancel(): void {
    clearImmediate(this.pending);
    this.pending = undefined;
  }
}
