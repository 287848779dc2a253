import { NO_BYTES } from '../protocol/frames.ts';

export const MAX_COMMAND_BYTES = 1024 * 1024;

/** A line that begins as a command does, or a last line that is too short to tell. */
const CANDIDATE = /^[ \t]*(?:::|##\[|(?::|##?)?(?![^]))/gm;
/** A carriage return at the very end may yet be followed by its line feed. */
const LINE_END = /\r?\n|\r(?=[^])/g;

interface Listener {
  onOutput(bytes: Buffer): void;
  /** Gets a line with its end, or the start of one that is too long. Gives false if it is no command after all. */
  onCandidate(line: Buffer): boolean;
}

/** Picks out of one stream the lines that may be workflow commands. All else passes at once, and in large pieces. */
export class CommandLines {
  readonly #listener: Listener;
  #held: Buffer = NO_BYTES;
  /** What becomes of the rest of a line that is under way and not held. */
  #rest: 'output' | 'dropped' | undefined;

  constructor(listener: Listener) {
    this.#listener = listener;
  }

  write(more: Buffer): void {
    if (more.length === 0) return;
    const bytes = this.#held.length > 0 ? Buffer.concat([this.#held, more]) : more;
    const text = bytes.toString('latin1');
    this.#held = NO_BYTES;
    let done = this.#rest === 'dropped' ? endOfLine(text, 0) : 0;
    if (done === undefined) return;

    for (const { index } of text.matchAll(CANDIDATE)) {
      if (index < done || (index === 0 && this.#rest)) continue;
      this.#pass(bytes.subarray(done, index));
      const end = endOfLine(text, index);
      if (end === undefined) {
        this.#hold(bytes.subarray(index));
        return;
      }
      this.#offer(bytes.subarray(index, end));
      done = end;
    }
    this.#pass(bytes.subarray(done));
    this.#rest = 'output';
  }

  end(): void {
    if (this.#held.length > 0) this.#offer(this.#held);
    this.#held = NO_BYTES;
  }

  #hold(start: Buffer): void {
    this.#rest = undefined;
    if (start.length <= MAX_COMMAND_BYTES) this.#held = start;
    else this.#rest = this.#offer(start) ? 'dropped' : 'output';
  }

  #offer(line: Buffer): boolean {
    const isCommand = this.#listener.onCandidate(line);
    if (!isCommand) this.#pass(line);
    return isCommand;
  }

  #pass(bytes: Buffer): void {
    if (bytes.length > 0) this.#listener.onOutput(bytes);
  }
}

function endOfLine(text: string, from: number): number | undefined {
  LINE_END.lastIndex = from;
  return LINE_END.test(text) ? LINE_END.lastIndex : undefined;
}
