import { StringDecoder } from 'node:string_decoder';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import type { z } from 'zod';
import { yieldIfDue } from '../../concurrency/sliced.ts';
import { UserError } from '../../errors/user-error.ts';
import { validate } from '../../errors/validate.ts';
import { sizeInWords } from '../../text/sizes.ts';
import { JsonLimits } from './json-limits.ts';
import { TooLarge } from './problem.ts';

/** A longer body may hold so many errors that collecting them would stall the master. */
const LONG_BODY = 16 * 1024;

/** The body of a request in the pieces in which it arrives, up to a limit. */
export async function* bodyOf({ env }: Context, limit: number): AsyncGenerator<Buffer> {
  let size = 0;
  // Node's own stream is much cheaper than the request's. It must stay open after an error, whose answer has yet to be sent.
  const chunks = (env as HttpBindings).incoming.iterator({ destroyOnReturn: false });
  for await (const chunk of chunks as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > limit) throw new TooLarge(`The body is larger than the limit of ${sizeInWords(limit)}.`);
    yield chunk;
    if (size > LONG_BODY) await yieldIfDue();
  }
}

/** A body of JSON. An empty one counts as `{}`. */
export async function readBody<Body>(
  context: Context,
  schema: z.ZodType<Body>,
  limit: number,
): Promise<Body> {
  const [limits, decoder] = [new JsonLimits(), new StringDecoder()];
  let text = '';
  for await (const chunk of bodyOf(context, limit)) {
    limits.check(chunk);
    text += decoder.write(chunk);
  }
  text = (text + decoder.end()).trim();
  const isLong = text.length > LONG_BODY;
  if (isLong) await nextTurn();
  const value = parseJson(text || '{}');
  if (isLong) await nextTurn();
  return validate(schema, value, { whole: 'request', part: 'field' }, { abortEarly: isLong });
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new UserError('invalid', 'The body is not JSON.');
  }
}
