import * as fs from 'node:fs';
import { sep } from 'node:path';
import { TimeSlice } from '../protocol/time-slice.ts';
import { OWNER_ALL, removeTree } from './trees.ts';

/** A larger file is copied on another thread, so that the daemon goes on answering. */
const SMALL_FILE_BYTES = 1024 * 1024;

/** Without `EXCL` the new file is first truncated, after which ext4 writes it to the disk at once. */
const COPY_FLAGS = fs.constants.COPYFILE_FICLONE | fs.constants.COPYFILE_EXCL;

/** What shows which parts of a copy are still as they were made. */
interface Made {
  /** By the disk's own clock. The system sets a file's ctime at each change to it, and no program can set it back. */
  readonly finishedAt: number;
  /** From `pairOf`. Renaming a folder leaves the ctimes of its files as they were. */
  readonly folders: ReadonlySet<string>;
}

/**
 * Copies trees, with their modes, times and the text of links. Sockets and devices are left out. Where it made the
 * target before, it replaces only what has changed since, on either side.
 */
export class TreeCopier {
  readonly #made = new Map<string, Made>();

  async copy(source: string, target: string): Promise<void> {
    const copy = new Copy(this.#made.get(target) ?? { finishedAt: 0, folders: new Set() });
    this.#made.delete(target);
    await copy.entry(rawPathOf(source), rawPathOf(target));
    const finishedAt = fs.lstatSync(target, { throwIfNoEntry: false })?.ctimeMs ?? 0;
    this.#made.set(target, { finishedAt, folders: copy.folders });
  }
}

/** One run of a copy. Its calls are synchronous, which is several times faster for small files. */
class Copy {
  readonly folders = new Set<string>();
  readonly #earlier: Made;
  readonly #slice = new TimeSlice();

  constructor(earlier: Made) {
    this.#earlier = earlier;
  }

  /** Gives a promise only if there is work to do, since most entries of a large tree need none. */
  entry(from: string, to: string, mayExist = true): Promise<void> | undefined {
    const stats = fs.lstatSync(pathFor(from));
    const present = mayExist ? fs.lstatSync(pathFor(to), { throwIfNoEntry: false }) : undefined;
    if (!present || !this.#isReusable(stats, present))
      return this.#replace(from, to, stats, present !== undefined);
    return stats.isDirectory() ? this.#folder(from, to, stats, present) : undefined;
  }

  async #replace(from: string, to: string, stats: fs.Stats, isPresent: boolean): Promise<void> {
    const [source, target] = [pathFor(from), pathFor(to)];
    if (isPresent) await removeTree(target);
    if (stats.isDirectory()) return this.#folder(from, to, stats, undefined);
    if (stats.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source, 'buffer'), target);
    else if (!stats.isFile()) return;
    else if (stats.size <= SMALL_FILE_BYTES) fs.copyFileSync(source, target, COPY_FLAGS);
    else await fs.promises.copyFile(source, target, COPY_FLAGS);
    copyTimes(stats, target);
  }

  async #folder(from: string, to: string, stats: fs.Stats, kept: fs.Stats | undefined): Promise<void> {
    const target = pathFor(to);
    if (!kept) fs.mkdirSync(target);
    else if ((kept.mode & OWNER_ALL) !== OWNER_ALL) fs.chmodSync(target, OWNER_ALL);
    this.folders.add(pairOf(stats, kept ?? fs.lstatSync(target)));

    const names = new Set(fs.readdirSync(pathFor(from), 'latin1'));
    for (const name of kept ? fs.readdirSync(target, 'latin1') : [])
      if (!names.has(name)) await removeTree(pathFor(to + sep + name));
    for (const name of names) {
      if (this.#slice.isOver) await this.#slice.next();
      const work = this.entry(from + sep + name, to + sep + name, kept !== undefined);
      if (work) await work;
    }
    // Last, since the mode may forbid writing.
    fs.chmodSync(target, stats.mode);
    copyTimes(stats, target);
  }

  #isReusable(source: fs.Stats, target: fs.Stats): boolean {
    const { finishedAt, folders } = this.#earlier;
    if (source.isDirectory()) return target.isDirectory() && folders.has(pairOf(source, target));
    // A change in the very tick of `finishedAt` counts as later. The rest is in case the clock was set back.
    return (
      Math.max(source.ctimeMs, target.ctimeMs) < finishedAt &&
      source.mode === target.mode &&
      source.size === target.size &&
      Math.abs(source.mtimeMs - target.mtimeMs) < 1
    );
  }
}

function pairOf(source: fs.Stats, target: fs.Stats): string {
  return `${source.ino} ${target.ino} ${target.uid} ${target.gid}`;
}

/** A name need not be UTF-8, so paths are held with one character for each byte. */
function rawPathOf(path: string): string {
  return Buffer.from(path).toString('latin1');
}

/** ASCII is the same in both encodings, and Node takes a string faster. */
function pathFor(rawPath: string): string | Buffer {
  return /[\x80-\xff]/.test(rawPath) ? Buffer.from(rawPath, 'latin1') : rawPath;
}

function copyTimes({ atimeMs, mtimeMs }: fs.Stats, target: string | Buffer): void {
  fs.lutimesSync(target, atimeMs / 1000, mtimeMs / 1000);
}
