import * as fs from 'node:fs';
import { sep } from 'node:path';
import type { CopyOptions } from '../protocol/requests.ts';
import { TimeSlice } from '../protocol/time-slice.ts';
import { OWNER_ALL, removeTree } from './trees.ts';

/** A larger file is copied on another thread, so that the daemon goes on answering. */
const SMALL_FILE_BYTES = 1024 * 1024;

/** Without `EXCL` the new file is first truncated, after which ext4 writes it to the disk at once. */
const COPY_FLAGS = fs.constants.COPYFILE_FICLONE | fs.constants.COPYFILE_EXCL;

/** What shows which parts of a copy are still as they were made. */
interface Made {
  /**
   * When the copy was finished, by the disk's own clock. It is compared with ctimes, which change with every change
   * to a file and which no program can set back.
   */
  readonly finishedAt: number;
  /** The `pairOf` key of each folder and its copy. This reveals a renamed folder, whose files keep their ctimes. */
  readonly folders: ReadonlySet<string>;
  /** The checksums of those folders' scans, if the source is a git checkout. */
  readonly checksums: ReadonlyMap<string, number>;
}

/** The ctimes of a source folder, of its copy, and of the files in the copy. */
interface Scan {
  readonly newest: number;
  /** Shows a change that `newest` would hide because the clock was set back. */
  readonly checksum: number;
  readonly subfolders: readonly string[];
}

const NOTHING_MADE: Made = { finishedAt: 0, folders: new Set(), checksums: new Map() };

/**
 * Copies trees, with their modes, times and the text of links. Sockets and devices are left out. Where it made the
 * target before, it replaces only what has changed since, on either side.
 */
export class TreeCopier {
  readonly #made = new Map<string, Made>();

  async copy(source: string, target: string, options: CopyOptions = {}): Promise<void> {
    const copy = new Copy(this.#made.get(target) ?? NOTHING_MADE, options);
    this.#made.delete(target);
    await copy.entry(rawPathOf(source), rawPathOf(target));
    const finishedAt = fs.lstatSync(target, { throwIfNoEntry: false })?.ctimeMs ?? 0;
    this.#made.set(target, { finishedAt, folders: copy.folders, checksums: copy.checksums });
  }
}

/** One run of a copy. Its calls are synchronous, which is several times faster for small files. */
class Copy {
  readonly folders = new Set<string>();
  readonly checksums = new Map<string, number>();
  readonly #earlier: Made;
  readonly #options: CopyOptions;
  readonly #slice = new TimeSlice();

  constructor(earlier: Made, options: CopyOptions) {
    this.#earlier = earlier;
    this.#options = options;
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
    const pair = pairOf(stats, kept ?? fs.lstatSync(target));
    this.folders.add(pair);

    const scan = kept && (await this.#scan(from, to, stats));
    const isUnchanged =
      scan && scan.newest < this.#earlier.finishedAt && scan.checksum === this.#earlier.checksums.get(pair);
    for (const name of isUnchanged ? scan.subfolders : await this.#removeExtras(from, to)) {
      if (this.#slice.isOver) await this.#slice.next();
      const work = this.entry(from + sep + name, to + sep + name, kept !== undefined);
      if (work) await work;
    }
    // Replacing a subfolder changes its parent too.
    if (isUnchanged && fs.lstatSync(target).ctimeMs === kept.ctimeMs) {
      this.checksums.set(pair, scan.checksum);
      return;
    }
    // The mode is set last, since it may forbid writing.
    fs.chmodSync(target, stats.mode);
    copyTimes(stats, target);
    const finished = await this.#scan(from, to, stats);
    if (finished) this.checksums.set(pair, finished.checksum);
  }

  /** Deletes the entries that the source folder lacks, and gives the names of those that it has. */
  async #removeExtras(from: string, to: string): Promise<Iterable<string>> {
    const names = new Set(fs.readdirSync(pathFor(from), 'latin1'));
    for (const name of fs.readdirSync(pathFor(to), 'latin1'))
      if (!names.has(name)) await removeTree(pathFor(to + sep + name));
    return names;
  }

  /**
   * git changes a file of its work tree by replacing it, so there the source folder's ctime stands for those of all
   * its files. That halves the system calls. Anywhere else, `.git` included, there is no scan.
   */
  async #scan(from: string, to: string, source: fs.Stats): Promise<Scan | undefined> {
    if (!this.#options.isGitCheckout || (from + sep).includes(`${sep}.git${sep}`)) return undefined;
    const folderTime = fs.lstatSync(pathFor(to)).ctimeMs;
    const subfolders: string[] = [];
    let newest = Math.max(source.ctimeMs, folderTime);
    let checksum = source.ctimeMs + folderTime;
    for (const name of fs.readdirSync(pathFor(to), 'latin1')) {
      if (this.#slice.isOver) await this.#slice.next();
      const stats = fs.lstatSync(pathFor(to + sep + name));
      if (stats.isDirectory()) subfolders.push(name);
      else {
        newest = Math.max(newest, stats.ctimeMs);
        // The remainder keeps the sum small enough to be precise.
        checksum += stats.ctimeMs % 1e6;
      }
    }
    return { newest, checksum, subfolders };
  }

  #isReusable(source: fs.Stats, target: fs.Stats): boolean {
    const { finishedAt, folders } = this.#earlier;
    if (source.isDirectory()) return target.isDirectory() && folders.has(pairOf(source, target));
    // A change in the same clock tick as `finishedAt` counts as a later one. The mode, size and mtime are compared
    // too, in case the clock was set back.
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
