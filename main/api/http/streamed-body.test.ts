import { text } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { streamedBody } from './streamed-body.ts';

test('a long answer is made only as fast as it is read, and arrives whole', async () => {
  const piece = 'é'.repeat(100_000);
  let made = 0;
  function* pieces() {
    for (; made < 50; made += 1) yield piece;
  }
  const body = streamedBody(pieces()) as ReadableStream<Uint8Array>;
  for (let turn = 0; turn < 50; turn += 1) await nextTurn();
  expect(made).toBeLessThan(10);
  expect((await text(body)) === piece.repeat(50)).toBe(true);
});
