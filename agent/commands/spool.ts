import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { hasCode } from '../errors.ts';
import type { CommandEnd } from '../protocol/commands.ts';
import { NO_BYTES } from '../protocol/frames.ts';
import { toRecord, wholeRecords } from '../protocol/spool-records.ts';

/** This is more than the largest record, so that every read makes progress. */
const READ_BYTES = 512 * 1024;

export interface SpoolRead {
  records: Buffer;
  end: CommandEnd | null;
}

/** A command's output and end on disk. Writes are synchronous, so a fast command waits for the disk. */
export class Spool {
  readonly #changes = new EventEmitter().setMaxListeners(0);
  #size = 0;
  #end: CommandEnd | null = null;

  private constructor(
    readonly folder: string,
    /** Identifies the command's processes. Empty if none can have started. */
    readonly mark: string,
  ) {}

  static create(folder: string): Spool {
    const spool = new Spool(folder, randomBytes(12).toString('hex'));
    fs.mkdirSync(folder, { recursive: true });
    try {
      fs.writeFileSync(join(folder, 'mark'), spool.mark);
    } catch (error) {
      // A later daemon would take the folder for a command that had started.
      spool.delete();
      throw error;
    }
    return spool;
  }

  /** Opens what an earlier daemon left, at whatever point it died. */
  static recover(folder: string): Spool {
    const spool = new Spool(folder, readIfPresent(join(folder, 'mark')));
    spool.#size = fs.statSync(join(folder, 'output'), { throwIfNoEntry: false })?.size ?? 0;
    try {
      const { size, end } = JSON.parse(readIfPresent(join(folder, 'end'))) as {
        size: number;
        end: CommandEnd;
      };
      // After a power cut the end may be on disk without all of the output.
      if (size === spool.#size) spool.#end = end;
    } catch {
      // The end was never written, or only in part.
    }
    return spool;
  }

  get finished(): boolean {
    return this.#end !== null;
  }

  async ended(): Promise<CommandEnd> {
    while (!this.#end) await once(this.#changes, 'change');
    return this.#end;
  }

  append(track: number, block: Buffer): void {
    const record = toRecord(track, block);
    fs.appendFileSync(join(this.folder, 'output'), record);
    this.#size += record.length;
    this.#changes.emit('change');
  }

  finish(end: CommandEnd): void {
    this.#end = end;
    this.#changes.emit('change');
    try {
      fs.writeFileSync(join(this.folder, 'end'), JSON.stringify({ size: this.#size, end }));
    } catch {
      // This daemon still knows the end. A later one reports the command as lost.
    }
  }

  /** Waits until there is output past `offset`, or an end. */
  async read(offset: number): Promise<SpoolRead> {
    while (offset >= this.#size && !this.#end) await once(this.#changes, 'change');
    const records = offset < this.#size ? this.#recordsAt(offset) : NO_BYTES;
    const isLast = records.length === 0 || offset + records.length === this.#size;
    return { records, end: isLast ? this.#end : null };
  }

  delete(): void {
    // The files are deleted one by one, since a recursive removal is slower: it first tries to delete the folder as a
    // file.
    try {
      for (const name of fs.readdirSync(this.folder)) fs.unlinkSync(join(this.folder, name));
      fs.rmdirSync(this.folder);
    } catch (error) {
      if (!hasCode(error, 'ENOENT')) throw error;
    }
  }

  #recordsAt(offset: number): Buffer {
    const buffer = Buffer.allocUnsafe(Math.min(READ_BYTES, this.#size - offset));
    const file = fs.openSync(join(this.folder, 'output'), 'r');
    try {
      const bytes = buffer.subarray(0, fs.readSync(file, buffer, 0, buffer.length, offset));
      return bytes.subarray(0, wholeRecords(bytes).at(-1)?.end ?? 0);
    } finally {
      fs.closeSync(file);
    }
  }
}

function readIfPresent(path: string): string {
  return fs.existsSync(path) ? fs.readFileSync(path, 'utf8') : '';
}
