/** Closes what has been opened, the latest first. */
export class Cleanups {
  private readonly stack: (() => unknown)[] = [];

  defer(cleanup: () => unknown): void {
    this.stack.push(cleanup);
  }

  /** Has the resource closed in its turn, and gives it back. */
  use<Resource extends { close(): unknown }>(resource: Resource): Resource {
    this.defer(() => resource.close());
    return resource;
  }

  /** Runs every cleanup, even after one has failed, and then throws the first error. */
  async run(): Promise<void> {
    const errors: unknown[] = [];
    for (const cleanup of this.stack.splice(0).reverse()) {
      try {
        await cleanup();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }
}
