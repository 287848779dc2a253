import { constants, type BigIntStats } from 'node:fs';
import { open, stat, type FileHandle } from 'node:fs/promises';

const READ_BYTES = 64 * 1024;

/** How much of what was already read is compared, at each end, to notice that a file was written anew. */
const SAMPLE_BYTES = 4096;

interface Position {
  /** Kept open, so that no other file can get its inode, and so that its last lines outlive a rotation. */
  file: FileHandle;
  stats: BigIntStats;
  offset: number;
  sample: Buffer;
  /** Nothing has been written to it since the command began. */
  isLeftover: boolean;
}

/** Follows a file by its name, as it appears, grows, is cut short or is replaced. */
export class Logfile {
  readonly #path: string;
  readonly #onData: (bytes: Buffer) => void;
  #position: Position | undefined;

  constructor(path: string, onData: (bytes: Buffer) => void) {
    this.#path = path;
    this.#onData = onData;
  }

  /** Passes over what is there before the command starts. */
  async skipLeftover(): Promise<void> {
    const position = (this.#position = await this.#open());
    if (!position) return;
    position.offset = Number(position.stats.size);
    position.sample = await sampleOf(position);
    position.isLeftover = true;
  }

  /** Delivers what is new. */
  async poll(): Promise<void> {
    const named = await stat(this.#path, { bigint: true }).catch(() => null);
    if (this.#position) {
      await this.#catchUp(this.#position);
      const { ino, dev } = this.#position.stats;
      if (!named || (named.ino === ino && named.dev === dev)) return;
      await this.close();
    }
    this.#position = await this.#open();
    if (this.#position) await this.#catchUp(this.#position);
  }

  async close(): Promise<void> {
    await this.#position?.file.close();
    this.#position = undefined;
  }

  async #open(): Promise<Position | undefined> {
    // O_NONBLOCK keeps this from waiting for ever if the path is a FIFO.
    const file = await open(this.#path, constants.O_RDONLY | constants.O_NONBLOCK).catch(() => null);
    if (!file) return undefined;
    const stats = await file.stat({ bigint: true });
    if (stats.isFile()) return { file, stats, offset: 0, sample: Buffer.alloc(0), isLeftover: false };
    await file.close();
    return undefined;
  }

  async #catchUp(position: Position): Promise<void> {
    const stats = await position.file.stat({ bigint: true });
    const size = Number(stats.size);
    const isSameAgain =
      position.isLeftover && size === position.offset && stats.mtimeNs !== position.stats.mtimeNs;
    if (isSameAgain || !position.sample.equals(await sampleOf(position))) {
      Object.assign(position, { offset: 0, sample: Buffer.alloc(0), isLeftover: false });
    }
    // Reading stops at the size that was just measured, since a process that outlives the command may never stop
    // writing.
    while (position.offset < size) {
      const bytes = await read(position.file, position.offset, Math.min(READ_BYTES, size - position.offset));
      if (bytes.length === 0) return;
      position.sample = extend(position.sample, bytes);
      position.offset += bytes.length;
      position.isLeftover = false;
      this.#onData(bytes);
    }
  }
}

/** The first and the last bytes before the offset, as the file has them now. */
async function sampleOf({ file, offset }: Position): Promise<Buffer> {
  const head = Math.min(offset, SAMPLE_BYTES);
  const tail = Math.min(offset - head, SAMPLE_BYTES);
  return Buffer.concat([await read(file, 0, head), await read(file, offset - tail, tail)]);
}

function extend(sample: Buffer, bytes: Buffer): Buffer {
  const all = Buffer.concat([sample, bytes]);
  return Buffer.concat([all.subarray(0, SAMPLE_BYTES), all.subarray(SAMPLE_BYTES).subarray(-SAMPLE_BYTES)]);
}

async function read(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}
