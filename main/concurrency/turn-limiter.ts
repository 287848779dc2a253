/** Lets only so many callers go on in one turn of the event loop. The others follow in their order. */
export class TurnLimiter {
  private readonly waiting: (() => void)[] = [];
  private admitted = 0;

  constructor(private readonly perTurn: number) {}

  wait(): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      this.admit();
    });
  }

  private admit(): void {
    const next = this.waiting.splice(0, this.perTurn - this.admitted);
    if (this.admitted === 0 && next.length > 0) {
      setImmediate(() => {
        this.admitted = 0;
        this.admit();
      });
    }
    this.admitted += next.length;
    for (const resolve of next) resolve();
  }
}
