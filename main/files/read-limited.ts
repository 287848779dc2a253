import { createReadStream } from 'node:fs';
import { messageOf, UserError } from '../errors/user-error.ts';
import { sizeInWords } from '../text/sizes.ts';

/** Reads a file, or stdin for "-". `noun` says what it holds. */
export async function readLimited(
  file: string,
  noun: string,
  limit: number,
  { mayBeEmpty = false } = {},
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    const input = file === '-' ? process.stdin : createReadStream(file);
    for await (const chunk of input as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > limit)
        throw new Error(`it is larger than the limit of ${sizeInWords(limit)}`);
      chunks.push(chunk);
    }
    if (size === 0 && !mayBeEmpty) throw new Error('it is empty');
  } catch (error) {
    throw new UserError('invalid', `The ${noun} ${file} cannot be used: ${messageOf(error)}.`);
  }
  return Buffer.concat(chunks);
}
