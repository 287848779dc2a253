import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { AwakeTimer } from '../../../agent/protocol/awake-timer.ts';
import { reasonOf } from '../../network/reason.ts';
import { get } from '../../network/request.ts';
import { sizeInWords } from '../../text/sizes.ts';

const MAX_LIST_BYTES = 2 ** 20;
const MAX_FILE_BYTES = 256 * 2 ** 20;
const SILENCE_MS = 60_000;

type OnBytes = (done: number, total: number | null) => void;

/** The SHA-256 that a release's folder on a mirror publishes for one of its files. */
export async function publishedChecksum(folder: string, file: string, signal: AbortSignal): Promise<string> {
  const url = `${folder}/SHASUMS256.txt`;
  const lines = (await text(bodyOf(url, MAX_LIST_BYTES, signal))).matchAll(/^([\da-f]{64}) [ *](\S+)\r?$/gm);
  const checksum = [...lines].find(([, , name]) => name === file)?.[1];
  if (!checksum) throw new Error(`${url} does not list ${file}`);
  return checksum;
}

/** The SHA-256 that is published in a file beside a download. */
export async function checksumBeside(url: string, signal: AbortSignal): Promise<string> {
  const checksum = /^[\da-f]{64}\b/.exec(await text(bodyOf(`${url}.sha256`, MAX_LIST_BYTES, signal)))?.[0];
  if (!checksum) throw new Error(`${url}.sha256 holds no checksum`);
  return checksum;
}

/** Gives the SHA-256 of what it has written. */
export async function download(
  url: string,
  target: string,
  signal: AbortSignal,
  onBytes: OnBytes,
): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(async function* () {
    for await (const bytes of bodyOf(url, MAX_FILE_BYTES, signal, onBytes)) {
      hash.update(bytes);
      yield bytes;
    }
  }, createWriteStream(target));
  return hash.digest('hex');
}

async function* bodyOf(
  url: string,
  limit: number,
  signal: AbortSignal,
  onBytes?: OnBytes,
): AsyncGenerator<Uint8Array> {
  const request = new AbortController();
  const abort = (): void => request.abort(signal.reason);
  const silence = new AwakeTimer(SILENCE_MS, () =>
    request.abort(new Error(`it was silent for ${SILENCE_MS / 1000} s`)),
  );
  signal.addEventListener('abort', abort);
  try {
    signal.throwIfAborted();
    // A server that compressed on its own would have the archive unpacked before it is checked.
    const response = await get(url, { signal: request.signal, headers: { 'accept-encoding': 'identity' } });
    if (response.statusCode !== 200) throw new Error(`it answered ${response.statusCode ?? 0}`);
    const total = Number(response.headers['content-length']) || null;
    let done = 0;
    for await (const bytes of response as AsyncIterable<Uint8Array>) {
      silence.reset();
      done += bytes.length;
      if (Math.max(done, total ?? 0) > limit) throw new Error(`it is larger than ${sizeInWords(limit)}`);
      onBytes?.(done, total);
      yield bytes;
    }
  } catch (error) {
    throw new Error(`${url}: ${reasonOf(error)}`, { cause: error });
  } finally {
    silence.cancel();
    signal.removeEventListener('abort', abort);
    request.abort();
  }
}
