import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const BATCH = 8;

/** Node cannot make a FIFO, and running `mkfifo` costs as much as a small command, so they are reused. */
export class FifoPool {
  readonly #folder: string;
  readonly #free: string[] = [];
  #made = 0;

  constructor(folder: string) {
    this.#folder = folder;
    // An earlier daemon's FIFOs may still have writers.
    rmSync(folder, { recursive: true, force: true });
  }

  take(): string {
    // A user who wants a clean start may have deleted the worker's folder.
    for (let free = this.#free.pop(); free; free = this.#free.pop()) if (existsSync(free)) return free;
    mkdirSync(this.#folder, { recursive: true });
    const paths = Array.from({ length: BATCH }, () => join(this.#folder, String(++this.#made)));
    execFileSync('mkfifo', paths, {
      env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` },
      stdio: 'pipe',
    });
    this.#free.push(...paths);
    return this.take();
  }

  /** Returns a FIFO that nobody has open any more to the pool. */
  giveBack(path: string): void {
    this.#free.push(path);
  }

  /** Deletes a FIFO that still has a writer, whose output must not reach another command's log. */
  retire(path: string): void {
    rmSync(path, { force: true });
  }
}
