import { tmpdir } from 'node:os';
import { lacksSpace } from '../machine/test-write.ts';
import { measureDisk } from '../machine/vitals.ts';
import { FULL_DISK_PHRASES } from '../protocol/full-disk.ts';

/** Some file systems store a small file in its inode. A file of this size always needs free blocks. */
const TEST_WRITE_BYTES = 16 * 1024;
/** A disk with less free space counts as full, since a command can fill it and empty it between two measurements. */
const FULL_BELOW_BYTES = 32 * 1024 ** 2;
/** About how long a fast disk takes to write `FULL_BELOW_BYTES`. */
const SHORTEST_INTERVAL_MS = 25;
const LONGEST_INTERVAL_MS = 60_000;
/**
 * Only this much of the end of each read is searched. Searching it all would slow a flood of output, and a failing
 * command gives its reason last.
 */
const SEARCHED_BYTES = 8 * 1024;

/**
 * Tells whether a command failed for want of disk space. Its message alone is no proof, since a test may print it.
 * The disks are watched while it runs, because a compiler deletes its partial output when a write fails.
 */
export class DiskCheck {
  readonly #workdir: string;
  readonly #ownFolder: string;
  #folderSeenFull: string | undefined;
  #lastMessageAt: number | undefined;
  #timer: NodeJS.Timeout | undefined;

  /** Watches until `stop`. `ownFolder` is a folder of the agent's own, on the disk of `baseDir`. */
  constructor(workdir: string, ownFolder: string) {
    this.#workdir = workdir;
    this.#ownFolder = ownFolder;
    this.#measureIn(SHORTEST_INTERVAL_MS);
  }

  onOutput(bytes: Buffer): void {
    if (performance.now() - (this.#lastMessageAt ?? -Infinity) < SHORTEST_INTERVAL_MS) return;
    const end = bytes.subarray(-SEARCHED_BYTES);
    if (!FULL_DISK_PHRASES.some((phrase) => end.includes(phrase))) return;
    this.#folderSeenFull ??= this.#unwritableFolder();
    this.#lastMessageAt = performance.now();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** Gives a folder on the disk that filled up, or undefined if no disk did. */
  async fullFolder(): Promise<string | undefined> {
    const unwritable = this.#unwritableFolder();
    // A full temporary folder counts only if the command reported a full disk, since it may never have used that
    // folder.
    if (this.#lastMessageAt === undefined) return unwritable === this.#workdir ? unwritable : undefined;
    await this.#measure();
    return unwritable ?? this.#folderSeenFull;
  }

  #unwritableFolder(): string | undefined {
    if (lacksSpace(this.#ownFolder, TEST_WRITE_BYTES)) return this.#workdir;
    return lacksSpace(tmpdir(), TEST_WRITE_BYTES) ? tmpdir() : undefined;
  }

  /** The next measurement comes before the free space can be used up, so a large disk is seldom measured. */
  #measureIn(ms: number): void {
    this.#timer = setTimeout(() => {
      void this.#measure().then((free) => {
        if (!this.#timer || this.#folderSeenFull) return;
        this.#measureIn(Math.min((free / FULL_BELOW_BYTES) * SHORTEST_INTERVAL_MS, LONGEST_INTERVAL_MS));
      });
    }, ms).unref();
  }

  /** Notes a disk that is full, and gives the free space of the fullest. */
  async #measure(): Promise<number> {
    const folders = [this.#workdir, tmpdir()];
    // The working folder may not have been made yet.
    const disks = await Promise.all(
      folders.map(async (folder) => (await measureDisk(folder)) ?? measureDisk(this.#ownFolder)),
    );
    const free = disks.map((disk) => disk?.free ?? Infinity);
    const least = Math.min(...free);
    if (least < FULL_BELOW_BYTES) this.#folderSeenFull ??= folders[free.indexOf(least)];
    return least;
  }
}
