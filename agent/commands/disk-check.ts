import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../errors.ts';
import { measureDisk } from '../machine/vitals.ts';
import { FULL_DISK_PHRASES, saysDiskIsFull } from '../protocol/full-disk.ts';

/** More than any file system keeps beside a file's own record, so that it needs blocks. */
const PROBE_BYTES = 16 * 1024;
/** A compiler deletes its partial output when a write fails, so the disk need not be full any more. */
const NEARLY_FULL_BYTES = 1024 ** 3;

/** Tells whether a command failed for want of disk space. Its words alone do not count, since a test may print them. */
export class DiskCheck {
  readonly #workdir: string;
  readonly #ownFolder: string;
  #atComplaint: Promise<string | undefined> | undefined;

  /** `ownFolder` is a folder of the agent's own, on the disk of `baseDir`. */
  constructor(workdir: string, ownFolder: string) {
    this.#workdir = workdir;
    this.#ownFolder = ownFolder;
  }

  onOutput(bytes: Buffer): void {
    if (!this.#atComplaint && FULL_DISK_PHRASES.some((phrase) => bytes.includes(phrase)))
      this.#atComplaint = this.#nearlyFullFolder();
  }

  /** A folder on the disk that filled, if one did. */
  async fullFolder(): Promise<string | undefined> {
    if (this.#refusesWrite()) return this.#workdir;
    return this.#atComplaint && ((await this.#atComplaint) ?? this.#nearlyFullFolder());
  }

  /** Unlike a measurement, this also finds a quota that is used up, or a lack of inodes. */
  #refusesWrite(): boolean {
    const file = join(this.#ownFolder, 'probe');
    try {
      writeFileSync(file, Buffer.alloc(PROBE_BYTES, 1));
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
