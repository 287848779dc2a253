import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../errors.ts';
import { measureDisk } from '../machine/vitals.ts';
import { FULL_DISK_PHRASES, saysDiskIsFull } from '../protocol/full-disk.ts';

/** More than any file system keeps beside a file's own record, so that it needs blocks. */
const TEST_WRITE_BYTES = 16 * 1024;
/** A compiler deletes its partial output when a write fails, so the disk need not be full any more. */
const NEARLY_FULL_BYTES = 1024 ** 3;

/** Tells whether a command failed for want of disk space. The message alone is no proof: a test may print it. */
export class DiskCheck {
  readonly #workdir: string;
  readonly #ownFolder: string;
  #fullAtErrorMessage: Promise<string | undefined> | undefined;

  /** `ownFolder` is a folder of the agent's own, on the disk of `baseDir`. */
  constructor(workdir: string, ownFolder: string) {
    this.#workdir = workdir;
    this.#ownFolder = ownFolder;
  }

  onOutput(bytes: Buffer): void {
    if (!this.#fullAtErrorMessage && FULL_DISK_PHRASES.some((phrase) => bytes.includes(phrase)))
      this.#fullAtErrorMessage = this.#nearlyFullFolder();
  }

  /** Gives a folder on the disk that filled up, or undefined if no disk did. */
  async fullFolder(): Promise<string | undefined> {
    if (this.#failsToWrite()) return this.#workdir;
    return this.#fullAtErrorMessage && ((await this.#fullAtErrorMessage) ?? this.#nearlyFullFolder());
  }

  /** Unlike a measurement, this also finds a quota that is used up, or a lack of inodes. */
  #failsToWrite(): boolean {
    const file = join(this.#ownFolder, 'probe');
    try {
      writeFileSync(file, Buffer.alloc(TEST_WRITE_BYTES, 1));
      return false;
    } catch (error) {
      return saysDiskIsFull(messageOf(error));
    } finally {
      rmSync(file, { force: true });
    }
  }

  async #nearlyFullFolder(): Promise<string | undefined> {
    for (const folder of [this.#workdir, tmpdir()])
      if (((await measureDisk(folder))?.free ?? Infinity) < NEARLY_FULL_BYTES) return folder;
    return undefined;
  }
}
