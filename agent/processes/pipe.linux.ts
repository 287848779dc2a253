import { closeSync, constants, openSync, readSync } from 'node:fs';
import { Socket } from 'node:net';
import { FifoPool } from './fifo-pool.linux.ts';
import { CAPACITY_BYTES, type CreatePipe, type Pipe } from './pipe.ts';

const READ_BYTES = 64 * 1024;

/** Real pipes, kept in a folder. Node's own are sockets, which `>/dev/stdout` cannot reopen on Linux. */
export function fifoPipes(folder: string): CreatePipe {
  const pool = new FifoPool(folder);
  return (onData) => new FifoPipe(pool, onData);
}

class FifoPipe implements Pipe {
  readonly #pool: FifoPool;
  readonly #onData: (bytes: Buffer) => void;
  #reader: { path: string; fd: number; socket: Socket } | undefined;
  #writeEnd: number | undefined;

  constructor(pool: FifoPool, onData: (bytes: Buffer) => void) {
    this.#pool = pool;
    this.#onData = onData;
  }

  open(): number {
    const path = this.#pool.take();
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const socket = new Socket({ fd, readable: true, writable: false });
    socket.on('data', this.#onData).on('error', () => socket.destroy());
    this.#reader = { path, fd, socket };
    return (this.#writeEnd = openSync(path, constants.O_WRONLY));
  }

  /** Leaves the child as the only writer. */
  onSpawned(): void {
    this.#closeWriteEnd();
  }

  #closeWriteEnd(): void {
    if (this.#writeEnd !== undefined) closeSync(this.#writeEnd);
    this.#writeEnd = undefined;
  }

  close(): void {
    this.#closeWriteEnd();
    if (!this.#reader) return;
    const { path, fd, socket } = this.#reader;
    while (socket.read() !== null);
    const hasNoWriter = socket.destroyed ? socket.readableEnded : this.#drain(fd);
    socket.destroy();
    if (hasNoWriter) this.#pool.giveBack(path);
    else this.#pool.retire(path);
  }

  /** Returns whether it reached the end of the file. */
  #drain(fd: number): boolean {
    for (let total = 0; total <= CAPACITY_BYTES;) {
      const bytes = readNow(fd);
      if (!bytes) return false;
      if (bytes.length === 0) return true;
      this.#onData(bytes);
      total += bytes.length;
    }
    return false;
  }
}

/** Null if there is nothing to read yet. */
function readNow(fd: number): Buffer | null {
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  try {
    return buffer.subarray(0, readSync(fd, buffer));
  } catch {
    return null;
  }
}
