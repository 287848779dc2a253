import { CHUNK_HEADER_BYTES, packBlock, type Chunk, type Stream } from '../protocol/output-block.ts';
import type { Sink } from './sink.ts';

const MAX_CHUNK_BYTES = 64 * 1024;
const FLUSH_BYTES = 256 * 1024;
const FLUSH_AFTER_MS = 250;

/** Gathers output into blocks: large ones, which compress well, unless that would keep a reader waiting. */
export class BlockWriter implements Sink {
  readonly #onBlock: (block: Buffer) => void;
  #chunks: Chunk[] = [];
  #bytes = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(onBlock: (block: Buffer) => void) {
    this.#onBlock = onBlock;
  }

  write(stream: Stream, bytes: Buffer): void {
    for (let at = 0; at < bytes.length; at += MAX_CHUNK_BYTES) {
      const piece = bytes.subarray(at, at + MAX_CHUNK_BYTES);
      this.#chunks.push({ stream, time: Date.now(), bytes: piece });
      this.#bytes += CHUNK_HEADER_BYTES + piece.length;
      if (this.#bytes >= FLUSH_BYTES) this.flush();
      else this.#timer ??= setTimeout(() => this.flush(), FLUSH_AFTER_MS);
    }
  }

  end(): void {
    this.flush();
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#bytes = 0;
    if (this.#chunks.length > 0) this.#onBlock(packBlock(this.#chunks.splice(0)));
  }
}
