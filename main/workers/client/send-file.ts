import { addAbortSignal, type Readable } from 'node:stream';
import type { Params } from '../../../agent/protocol/requests.ts';
import { abortable } from '../../concurrency/abortable.ts';
import type { AgentClient } from './agent-client.ts';

const PIECE_BYTES = 64 * 1024;

/** This many pieces fill a fast link, and are few enough that a stop request does not wait long behind them. */
const PIECES_IN_FLIGHT = 8;

export async function sendFile(
  client: AgentClient,
  target: Params<'createFile'>,
  open: () => Readable,
  signal: AbortSignal,
): Promise<void> {
  const { file } = (await client.request('createFile', target)).result;
  try {
    const inFlight: Promise<unknown>[] = [];
    for await (const piece of piecesOf(addAbortSignal(signal, open()))) {
      const appended = client.request('appendToFile', { file }, piece);
      // It is awaited below, and until then its rejection must not count as unhandled.
      appended.catch(() => undefined);
      inFlight.push(appended);
      if (inFlight.length === PIECES_IN_FLIGHT) await abortable(Promise.resolve(inFlight.shift()), signal);
    }
    await Promise.all(inFlight);
    signal.throwIfAborted();
  } catch (error) {
    client.tell('closeFile', { file, keep: false });
    throw error;
  }
  await client.request('closeFile', { file, keep: true });
}

async function* piecesOf(source: AsyncIterable<Buffer | string>): AsyncGenerator<Buffer> {
  for await (const chunk of source) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.subarray(at, at + PIECE_BYTES);
  }
}
