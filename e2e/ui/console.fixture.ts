import { expect, type Page } from '@playwright/test';

/** The errors that a page logs. A test fails if it ends with one that it did not expect. */
export class ConsoleErrors {
  readonly #logged: string[] = [];
  readonly #allowed: RegExp[] = [];

  constructor(page: Page) {
    page.on('console', (message) => {
      if (message.type() === 'error') this.#logged.push(`${message.text()} at ${message.location().url}`);
    });
    page.on('pageerror', (error) => this.#logged.push(error.message));
  }

  get unexpected(): string[] {
    return this.#logged.filter((error) => !this.#allowed.some((pattern) => pattern.test(error)));
  }

  allow(pattern: RegExp): void {
    this.#allowed.push(pattern);
  }

  /** Waits for the error. It may be repeated, since any event of the farm can make the page send a query again. */
  async expect(pattern: RegExp): Promise<void> {
    await expect.poll(() => this.#logged).toContainEqual(expect.stringMatching(pattern));
    this.allow(pattern);
  }

  /** Waits for the error that Chromium logs when a route of the API answers with this status. */
  expectStatus(status: number, route: string): Promise<void> {
    return this.expect(new RegExp(`status of ${status} .* at \\S+/api/v1${route}`));
  }
}
