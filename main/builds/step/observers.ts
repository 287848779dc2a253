import { matchEach } from '../../../agent/protocol/pattern-limit.ts';
import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import { MAIN_LOG } from '../../sdk/log-names.ts';
import type { Line, ObserveOptions } from '../../sdk/step.ts';
import type { Block } from '../../store/logs/logs.ts';
import { advanceRows } from '../../store/logs/rows.ts';
import { withoutEscapes } from '../../text/escapes.ts';

const DEFAULT_MAX_LENGTH = 64 * 1024;
/** Cutting this much into lines takes a few milliseconds, even if every line is empty. */
const PIECE_BYTES = 8 * 1024;
const LINE_FEED = 0x0a;

/** Gathers one stream's bytes into lines. */
class LineBuffer {
  private pieces: Buffer[] = [];
  private length = 0;
  private row = 0;

  constructor(
    private readonly stream: Line['stream'],
    private readonly maxLength: number,
  ) {}

  /** Takes part of one row, so a line feed can only be its last byte. Gives the line that this completes. */
  add(bytes: Buffer, start: number, end: number, row: number): Line | undefined {
    const isLast = bytes[end - 1] === LINE_FEED;
    const kept = Math.min(end, start + this.maxLength - this.length);
    if (this.length === 0) this.row = row;
    // Nearly every line comes whole, and then nothing needs copying.
    if (this.length === 0 && isLast) return this.lineOf(bytes.toString('utf8', start, kept));
    if (kept > start) this.pieces.push(bytes.subarray(start, kept));
    this.length += end - start;
    return isLast ? this.end() : undefined;
  }

  end(): Line | undefined {
    if (this.length === 0) return undefined;
    this.length = 0;
    return this.lineOf(Buffer.concat(this.pieces.splice(0)).toString());
  }

  private lineOf(whole: string): Line {
    let end = whole.length;
    while (whole[end - 1] === '\n' || whole[end - 1] === '\r') end -= 1;
    const frame = whole.slice(whole.lastIndexOf('\r', end - 1) + 1, end);
    return { text: withoutEscapes(frame), stream: this.stream, row: this.row };
  }
}

/** The options of `observe` that only built-in steps can use. */
export interface InternalObserveOptions extends ObserveOptions {
  /** When this signal is aborted, the listener is removed. */
  readonly until?: AbortSignal;
  /** Called with each batch of lines before the listener is, for work that is asynchronous or cheaper in bulk. */
  readonly beforeBatch?: (lines: readonly Line[]) => Promise<void>;
  readonly afterBatch?: () => void;
}

interface Observer extends Omit<InternalObserveOptions, 'maxLength'> {
  readonly buffers: Record<Line['stream'], LineBuffer>;
  readonly listener: (line: Line) => void;
}

interface Delivery {
  readonly observer: Observer;
  line: Line;
}

/** Gives the lines of a step's logs to its listeners, in slices of time. */
export class Observers {
  private observers: Observer[] = [];

  constructor(private readonly onOutput: (bytes: number) => void) {}

  add(
    listener: (line: Line) => void,
    { log = MAIN_LOG, maxLength = DEFAULT_MAX_LENGTH, ...options }: InternalObserveOptions = {},
  ): void {
    const buffers = {
      stdout: new LineBuffer('stdout', maxLength),
      stderr: new LineBuffer('stderr', maxLength),
    };
    const observer = { ...options, log, buffers, listener };
    this.observers.push(observer);
    options.until?.addEventListener('abort', () => {
      this.observers = this.observers.filter((each) => each !== observer);
    });
  }

  async feed(
    log: string,
    { cursor, chunks }: Pick<Block, 'cursor' | 'chunks'>,
    signal?: AbortSignal,
  ): Promise<void> {
    for (const { stream, bytes } of chunks) if (stream !== 'header') this.onOutput(bytes.length);
    const listening = this.observers.filter((each) => each.log === log);
    if (listening.length === 0) return;

    const slice = new TimeSlice();
    const deliveries: Delivery[] = [];
    for (const { stream, time, bytes: whole } of chunks) {
      for (let offset = 0; offset < whole.length; offset += PIECE_BYTES) {
        const bytes = whole.subarray(offset, offset + PIECE_BYTES);
        let start = 0;
        const passOn = (row: number, end: number): void => {
          for (const observer of listening) {
            const line =
              stream !== 'header' && end > start && observer.buffers[stream].add(bytes, start, end, row);
            if (line) deliveries.push({ observer, line });
          }
          start = end;
        };
        advanceRows(cursor, { stream, time, bytes }, (row, at) => passOn(row - 1, at));
        passOn(cursor.rows - 1, bytes.length);
        if (slice.isOver) await this.deliver(deliveries.splice(0), slice, signal);
      }
    }
    await this.deliver(deliveries, slice, signal);
  }

  /** A command's last line may lack its line feed. */
  endLines(): Promise<void> {
    const deliveries = this.observers.flatMap((observer) =>
      Object.values(observer.buffers).flatMap((buffer) => {
        const line = buffer.end();
        return line ? { observer, line } : [];
      }),
    );
    return this.deliver(deliveries, new TimeSlice());
  }

  private async deliver(
    deliveries: readonly Delivery[],
    slice: TimeSlice,
    signal?: AbortSignal,
  ): Promise<void> {
    if (slice.isOver) await slice.next(signal);
    for (const observer of this.observers) {
      const { pattern, beforeBatch } = observer;
      if (!pattern && !beforeBatch) continue;
      const own = deliveries.filter((each) => each.observer === observer);
      await beforeBatch?.(own.map(({ line }) => line));
      if (!pattern) continue;
      // `search` is used because `test` would carry `lastIndex` from line to line if the pattern has the flag `g`.
      await matchEach(pattern.source, own, (each) => {
        const { text, stream, row } = each.line;
        each.line = { text, stream, row, isMatch: text.search(pattern) >= 0 };
      });
    }
    for (const { observer, line } of deliveries) {
      if (slice.isOver) await slice.next(signal);
      observer.listener(line);
    }
    for (const observer of this.observers) observer.afterBatch?.();
  }
}
