import { setImmediate as nextTurn } from 'node:timers/promises';
import { TimeSlice } from '../../../agent/protocol/time-slice.ts';

const CHUNK_LENGTH = 256 * 1024;

interface Chunk {
  readonly text: string;
  readonly isLast: boolean;
}

/** Joins the next pieces, until they are many or have taken a slice of time to make. */
export function takeChunk(pieces: Iterator<string>): Chunk {
  const slice = new TimeSlice();
  let text = '';
  do {
    const piece = pieces.next();
    if (piece.done) return { text, isLast: true };
    text += piece.value;
  } while (text.length < CHUNK_LENGTH && !slice.isOver);
  return { text, isLast: false };
}

/**
 * A short answer is given whole. A longer one is made as fast as the client reads it, with a turn of the event
 * loop between chunks, so that it neither holds up the master nor piles up in its memory.
 */
export function streamedBody(pieces: Iterator<string>): string | ReadableStream<Uint8Array> {
  const first = takeChunk(pieces);
  if (first.isLast) return first.text;
  return new ReadableStream({
    start: (stream) => stream.enqueue(Buffer.from(first.text)),
    async pull(stream) {
      await nextTurn();
      const { text, isLast } = takeChunk(pieces);
      stream.enqueue(Buffer.from(text));
      if (isLast) stream.close();
    },
  });
}
