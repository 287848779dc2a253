import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { CAPACITY_BYTES, type CreatePipe, type Pipe } from './pipe.ts';

/**
 * Node's own pipes, which are sockets. A FIFO would hang on macOS: kqueue tells its reader of a write only when
 * the write returns, and one that overfills the 8 KiB buffer does not return until it is read.
 */
export const socketPipes: CreatePipe = (onData) => new SocketPipe(onData);

class SocketPipe implements Pipe {
  readonly #onData: (bytes: Buffer) => void;
  #stream: Readable | null = null;
  #received = 0;

  constructor(onData: (bytes: Buffer) => void) {
    this.#onData = onData;
  }

  open(): 'pipe' {
    return 'pipe';
  }

  onSpawned(stream: Readable | null): void {
    this.#stream = stream;
    stream?.on('error', () => stream.destroy());
    stream?.on('data', (bytes: Buffer) => {
      this.#received += bytes.length;
      this.#onData(bytes);
    });
  }

  async close(): Promise<void> {
    const limit = this.#received + CAPACITY_BYTES;
    // Node polls its sockets between any two turns, so a whole turn with nothing read means that the pipe is empty.
    await nextTurn();
    for (let before = -1; before < this.#received && this.#received <= limit;) {
      before = this.#received;
      await nextTurn();
    }
    this.#stream?.destroy();
  }
}
