import { isUtf8 } from 'node:buffer';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { TextDecoder } from 'node:util';

const PIECE_BYTES = 8 * 1024;
const HEAD_BYTES = 256;

const DECLARATION = /^\s*<\?xml[^>]*?\sencoding\s*=\s*["']([\w.:-]+)["']/;
const UTF8_SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const westernDecoder = new TextDecoder('windows-1252');

type Decode = (bytes: Buffer, isLast: boolean) => string;

/**
 * Decodes a file by its byte-order mark, else by its XML declaration, else as UTF-8. It gives small pieces,
 * each in its own turn of the event loop, so that whoever works through them blocks nothing.
 */
export async function* decodeText(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let head = Buffer.alloc(0);
  let decode: Decode | undefined;
  for await (const chunk of chunks) {
    const bytes = decode ? chunk : (head = Buffer.concat([head, chunk]));
    if (head.length < HEAD_BYTES) continue;
    decode ??= decoderFor(head);
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      yield decode(bytes.subarray(at, at + PIECE_BYTES), false);
      await nextTurn();
    }
  }
  yield decode ? decode(Buffer.alloc(0), true) : decoderFor(head)(head, true);
}

function decoderFor(head: Buffer): Decode {
  const encoding = encodingOf(head);
  if (encoding === 'utf-8') return lenientUtf8();
  const decoder = new TextDecoder(encoding);
  return (bytes, isLast) => decoder.decode(bytes, { stream: !isLast });
}

function encodingOf(head: Buffer): string {
  if ((head[0] === 0xfe && head[1] === 0xff) || head[0] === 0) return 'utf-16be';
  if ((head[0] === 0xff && head[1] === 0xfe) || head[1] === 0) return 'utf-16le';
  const declared = DECLARATION.exec(head.toString('latin1', 0, HEAD_BYTES))?.[1];
  // .NET declares UTF-16 for whatever it first wrote to a string.
  if (!declared || /^(?:utf-?(?:8|16)|(?:us-)?ascii)/i.test(declared)) return 'utf-8';
  try {
    return new TextDecoder(declared).encoding;
  } catch {
    return 'utf-8';
  }
}

/** Takes each byte that is not UTF-8 as Windows-1252, since tools paste their tests' output in as it came. */
function lenientUtf8(): Decode {
  let rest: Buffer = Buffer.alloc(0);
  return (bytes, isLast) => {
    const all = Buffer.concat([rest, bytes]);
    const whole = all.subarray(0, isLast ? all.length : startOfLastSequence(all));
    rest = all.subarray(whole.length);
    if (isUtf8(whole)) return whole.toString();
    return whole.toString('latin1').replace(UTF8_SEQUENCE, (sequence) => {
      const encoded = Buffer.from(sequence, 'latin1');
      return encoded.length > 1 ? encoded.toString() : westernDecoder.decode(encoded, { stream: true });
    });
  };
}

/** Where the last UTF-8 sequence starts, since it may continue in the next piece. */
function startOfLastSequence(bytes: Buffer): number {
  const from = Math.max(bytes.length - 3, 0);
  const lead = bytes.subarray(from).findLastIndex((byte) => byte >= 0xc2);
  return lead < 0 ? bytes.length : from + lead;
}
