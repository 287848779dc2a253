import { Masker, type Pattern } from '../protocol/masking/masker.ts';
import type { Stream } from '../protocol/output-block.ts';
import type { Sink } from './sink.ts';

/** Masks stdout and stderr separately. A header flushes both, and passes unchanged, so its writer must mask it. */
export class MaskingSink implements Sink {
  readonly #next: Sink;
  readonly #maskers: Record<'stdout' | 'stderr', Masker>;

  /** Literal patterns may be added to the list later. */
  constructor(patterns: readonly Pattern[], next: Sink) {
    this.#next = next;
    this.#maskers = { stdout: new Masker(patterns), stderr: new Masker(patterns) };
  }

  write(stream: Stream, bytes: Buffer): void {
    if (stream === 'header') this.#release();
    this.#next.write(stream, stream === 'header' ? bytes : this.#maskers[stream].write(bytes));
  }

  /** Passes on whole lines that their writer has masked. */
  writeMasked(stream: 'stdout' | 'stderr', lines: Buffer): void {
    this.#next.write(stream, Buffer.concat([this.#maskers[stream].end(), lines]));
  }

  end(): void {
    this.#release();
    this.#next.end();
  }

  #release(): void {
    this.#next.write('stdout', this.#maskers.stdout.end());
    this.#next.write('stderr', this.#maskers.stderr.end());
  }
}
