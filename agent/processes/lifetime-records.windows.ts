import { mkdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Lifetime } from './process-tree.windows.ts';

const RENEWAL_MS = 1000;
/** How far ahead a record claims that its process is running, so that it is right whenever the daemon dies. */
const AHEAD_MS = 3 * RENEWAL_MS;

/**
 * A file for the first process of each command, by which a later daemon finds what it has started. The end of the
 * lifetime is the file's time, which unlike its text cannot be left half written.
 */
export class LifetimeRecords {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
    mkdirSync(folder, { recursive: true });
  }

  /** Gives the whole lifetime, once the process has exited. */
  async record(mark: string, start: Omit<Lifetime, 'until'>, exited: Promise<unknown>): Promise<Lifetime> {
    const file = join(this.#folder, mark);
    const claim = (until: number): void => attempt(() => utimesSync(file, until / 1000, until / 1000));
    attempt(() => writeFileSync(file, JSON.stringify(start)));
    claim(Date.now() + AHEAD_MS);
    const timer = setInterval(() => claim(Date.now() + AHEAD_MS), RENEWAL_MS);
    await exited;
    clearInterval(timer);
    const until = Date.now();
    claim(until);
    return { ...start, until };
  }

  find(mark: string): Lifetime | undefined {
    const file = join(this.#folder, mark);
    try {
      return { ...(JSON.parse(readFileSync(file, 'utf8')) as Lifetime), until: statSync(file).mtimeMs };
    } catch {
      return undefined;
    }
  }

  remove(mark: string): void {
    attempt(() => rmSync(join(this.#folder, mark), { force: true }));
  }
}

function attempt(write: () => void): void {
  try {
    write();
  } catch {
    // The record matters only after a crash, so a full disk or a virus scanner must not fail the command.
  }
}
