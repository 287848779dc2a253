import { TooLarge } from './problem.ts';

const MAX_DEPTH = 64;
/** Fields, objects and lists cost several times as much to parse and check as the items of a list. */
const MAX_FIELDS = 25_000;
const MAX_VALUES = 500_000;

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const [COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from(',:[]{}');

/** Measures JSON as it arrives, to refuse what would take too long to parse. It does not check the syntax. */
export class JsonLimits {
  private isInString = false;
  private isEscaped = false;
  private depth = 0;
  private fields = 0;
  private values = 0;

  check(chunk: Buffer): void {
    // Most of a large body is one long string, such as a patch, and a search is far quicker than the loop.
    if (this.isInString && !this.isEscaped && !chunk.includes(QUOTE) && !chunk.includes(BACKSLASH)) return;
    for (const byte of chunk) {
      if (this.isEscaped) this.isEscaped = false;
      else if (byte === QUOTE) this.isInString = !this.isInString;
      else if (this.isInString) this.isEscaped = byte === BACKSLASH;
      else this.count(byte);
    }
    if (this.fields > MAX_FIELDS) throw tooMany(MAX_FIELDS, 'fields, objects and lists');
    if (this.values >= MAX_VALUES) throw tooMany(MAX_VALUES, 'values');
  }

  private count(byte: number): void {
    if (byte === COMMA) this.values++;
    else if (byte === COLON) this.fields++;
    else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) this.depth--;
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      this.fields++;
      if (++this.depth > MAX_DEPTH) throw tooMany(MAX_DEPTH, 'levels of nesting');
    }
  }
}

function tooMany(limit: number, what: string): TooLarge {
  return new TooLarge(`The body has more than the limit of ${limit.toLocaleString('en')} ${what}.`);
}
