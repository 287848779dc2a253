export const MASK = '***';

const MASK_BYTES = Buffer.from(MASK);

/** Something to hide in a stream of bytes. */
export interface Pattern {
  /** How many bytes before a match it must see, to know it for one. */
  readonly lookBehind: number;
  /** Text that every match needs, in itself or just before it. */
  readonly needs: string;
  /** Each match, as its start and end. They may overlap. */
  matches(bytes: Buffer): [number, number][];
  /** The first place at which later bytes could complete a match, or else the end. */
  undecidedFrom(bytes: Buffer): number;
}

/**
 * Replaces matches in a stream, with the same result however it is split into writes. It holds bytes back
 * only while they may be the start of a match. Matches that overlap become one mask.
 */
export class Masker {
  readonly #patterns: readonly Pattern[];
  readonly #lookBehind: number;
  /** The end of the stream so far. The two positions below are in it. */
  #window: Buffer = Buffer.alloc(0);
  /** Every match that starts before here has been dealt with. */
  #decided = 0;
  /** Everything before here has been given out, or masked. */
  #given = 0;

  constructor(patterns: readonly Pattern[]) {
    this.#patterns = patterns;
    this.#lookBehind = patterns.reduce((most, { lookBehind }) => Math.max(most, lookBehind), 0);
  }

  /** Returns what can be let out now. */
  write(bytes: Buffer): Buffer {
    const window = (this.#window = Buffer.concat([this.#window, bytes]));
    return this.#giveOut(
      this.#patterns.reduce(
        (first, pattern) => Math.min(first, pattern.undecidedFrom(window)),
        window.length,
      ),
    );
  }

  /** Takes the last bytes and returns all that is left. It is then ready for another stream. */
  end(bytes: Buffer = Buffer.alloc(0)): Buffer {
    this.#window = Buffer.concat([this.#window, bytes]);
    const rest = this.#giveOut(this.#window.length);
    this.#drop(this.#window.length);
    return rest;
  }

  #giveOut(until: number): Buffer {
    const window = this.#window;
    const matches = this.#patterns
      .flatMap((pattern) => pattern.matches(window))
      .filter(([start]) => start >= this.#decided && start < until)
      .sort(([one], [other]) => one - other);
    const pieces: Buffer[] = [];
    for (const [start, end] of matches) {
      if (start >= this.#given) pieces.push(window.subarray(this.#given, start), MASK_BYTES);
      this.#given = Math.max(this.#given, end);
    }
    const rest = window.subarray(this.#given, until);
    this.#given = Math.max(this.#given, until);
    this.#decided = Math.max(this.#decided, until);
    this.#drop(Math.max(0, this.#decided - this.#lookBehind));
    return pieces.length === 0 ? rest : Buffer.concat([...pieces, rest]);
  }

  #drop(count: number): void {
    this.#window = this.#window.subarray(count);
    this.#decided -= count;
    this.#given -= count;
  }
}

export function maskText(text: string, patterns: readonly Pattern[]): string {
  // A job may have thousands of patterns, and a search in a string costs a tenth of one in a buffer.
  return new Masker(patterns.filter(({ needs }) => text.includes(needs))).end(Buffer.from(text)).toString();
}
