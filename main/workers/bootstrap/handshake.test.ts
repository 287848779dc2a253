import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { MARKER } from '../../../agent/protocol/installation.ts';
import { Handshake } from './handshake.ts';

test('a failure that arrives together with a request for bytes is the answer', async () => {
  const channel = { input: new PassThrough(), output: new PassThrough() };
  const answer = new Handshake(channel, 60_000, new AbortController().signal).listen();
  channel.output.write(`\n${MARKER} send\n\n${MARKER} failed no room\n`);
  expect(await answer).toEqual({ word: 'failed', detail: 'no room' });
});
