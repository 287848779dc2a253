/** Reads a stream in parts of given lengths. */
export class ByteReader {
  /** How many bytes have been taken. */
  position = 0;
  readonly #whenCutShort: string;
  readonly #source: AsyncIterator<Buffer, unknown>;
  #rest: Buffer = Buffer.alloc(0);

  /** `whenCutShort` is the error's message if the stream ends in the middle of a part. */
  constructor(source: AsyncIterable<Buffer>, whenCutShort = 'the data ends too soon') {
    this.#whenCutShort = whenCutShort;
    this.#source = source[Symbol.asyncIterator]();
  }

  async hasMore(): Promise<boolean> {
    while (this.#rest.length === 0) {
      const next = await this.#source.next();
      if (next.done) return false;
      this.#rest = next.value;
    }
    return true;
  }

  async *take(length: number): AsyncGenerator<Buffer> {
    for (const end = this.position + length; this.position < end;) yield await this.#pieceUpTo(end);
  }

  /** Reads bytes as Latin-1, which has one character for each. */
  async text(length: number): Promise<string> {
    let text = '';
    for await (const bytes of this.take(length)) text += bytes.toString('latin1');
    return text;
  }

  async skipTo(position: number): Promise<void> {
    while (this.position < position) await this.#pieceUpTo(position);
  }

  async #pieceUpTo(end: number): Promise<Buffer> {
    if (!(await this.hasMore())) throw new Error(this.#whenCutShort);
    const piece = this.#rest.subarray(0, end - this.position);
    this.#rest = this.#rest.subarray(piece.length);
    this.position += piece.length;
    return piece;
  }
}
