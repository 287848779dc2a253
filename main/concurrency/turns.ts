/** Runs asynchronous work one piece at a time, in the order asked. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<Value>(work: () => Promise<Value>): Promise<Value> {
    const turn = this.last.then(work);
    this.last = turn.catch(() => undefined);
    return turn;
  }

  /** Resolves once all the work that has been asked for so far is over, even if it failed. */
  settled(): Promise<void> {
    return this.take(() => Promise.resolve());
  }
}
