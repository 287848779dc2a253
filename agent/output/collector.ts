import type { BigIntStats } from 'node:fs';
import { open } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { find, type Found } from '../files/find.ts';
import { MAX_COLLECTED_BYTES, MAX_COLLECTED_FILES, type FileHeading } from '../protocol/collected-files.ts';
import type { FileSearch } from '../protocol/file-search.ts';
import type { Sink } from './sink.ts';

const NS_PER_SECOND = 1_000_000_000n;

/**
 * The longest tick of a file system's clock: the first where file times have fractions of a second, and the second
 * where they do not.
 */
const FINE_TICK_MS = 20;
const COARSE_TICK_MS = 2000;

/** Copies the files that a command wrote. It compares their stats before and after, and never uses a clock. */
export class Collector {
  readonly #cwd: string;
  readonly #search: FileSearch;
  readonly #before = new Map<string, string>();

  constructor(cwd: string, search: FileSearch) {
    this.#cwd = cwd;
    this.#search = search;
  }

  /** Notes what is there, and waits until a write could no longer leave a file with the time that it has. */
  async prepare(): Promise<void> {
    if (this.#search.takesUntouched) return;
    let wait = 0;
    for await (const { path, stats } of this.#files()) {
      this.#before.set(path, versionOf(stats));
      wait = Math.max(wait, untilNextTick(stats));
    }
    if (wait > 0) await delay(wait);
  }

  async copyTo(sink: Sink, mask: (path: string) => string): Promise<void> {
    const begin = ({ path, state }: FileHeading): void =>
      sink.write('header', Buffer.from(JSON.stringify({ path: mask(path), state })));
    let room = MAX_COLLECTED_BYTES;
    let count = 0;
    for await (const { path, absolute, stats } of this.#files()) {
      const size = Number(stats.size);
      if (++count > MAX_COLLECTED_FILES) {
        begin({ path, state: 'too large' });
        return;
      }
      if (this.#before.get(path) === versionOf(stats)) begin({ path, state: 'stale' });
      else if (size > room) begin({ path, state: 'too large' });
      else {
        room -= size;
        begin({ path, state: 'fresh' });
        // A file that cannot be read arrives cut short, and its parser reports that.
        await copy(absolute, size, sink).catch(() => undefined);
      }
    }
  }

  async *#files(): AsyncGenerator<Found> {
    for await (const found of find(this.#cwd, this.#search)) if (found.stats.isFile()) yield found;
  }
}

async function copy(path: string, size: number, sink: Sink): Promise<void> {
  if (size === 0) return;
  const file = await open(path);
  for await (const bytes of file.createReadStream({ end: size - 1 })) sink.write('stdout', bytes as Buffer);
}

/** Identifies a version of a file. It leaves out ctime, which `chmod -R` would renew. */
function versionOf({ ino, size, mtimeNs, birthtimeNs }: BigIntStats): string {
  return [ino, size, mtimeNs, birthtimeNs].join();
}

function untilNextTick({ mtimeNs, mtimeMs }: BigIntStats): number {
  if (mtimeNs % NS_PER_SECOND !== 0n) return FINE_TICK_MS;
  return Math.min(COARSE_TICK_MS, Number(mtimeMs) + COARSE_TICK_MS - Date.now());
}
