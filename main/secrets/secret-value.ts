import { UserError } from '../errors/user-error.ts';

export const MAX_SECRET_BYTES = 64 * 1024;

const UTF16_BY_MARK: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' };

/** Reads no more than it takes to see that a value is too long. */
export async function readBounded(source: AsyncIterable<Buffer>): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  for await (const piece of source) {
    bytes = Buffer.concat([bytes, piece]);
    if (bytes.length > MAX_SECRET_BYTES) break;
  }
  return bytes;
}

/**
 * Checks a secret's value. A value of one line loses the line end that `echo` or an editor gave it. A longer one,
 * such as a key, keeps it.
 */
export function toSecretValue(name: string, bytes: Buffer): string {
  const text = decodeStrictly(bytes);
  const invalid = (why: string): UserError => new UserError('invalid', `The secret "${name}" ${why}.`);
  if (bytes.length > MAX_SECRET_BYTES) throw invalid('is longer than the limit of 64 KiB');
  if (text === undefined || text.includes('\0')) throw invalid('is not text. Encode it as base64');
  if (text.trim() === '') throw invalid('is empty');
  return /^([^\r\n]*)\r?\n$/.exec(text)?.[1] ?? text;
}

/** Windows' editors and shells save text with a byte-order mark, and some as UTF-16. */
function decodeStrictly(bytes: Buffer): string | undefined {
  const encoding = UTF16_BY_MARK[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
