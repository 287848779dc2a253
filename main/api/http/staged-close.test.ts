import { Hono } from 'hono';
import { expect, onTestFinished, test, vi } from 'vitest';
import { python } from '../../../e2e/support/python.ts';
import { listen } from './server.ts';

// urllib asks to close, and reads nothing until it has sent its whole body.
const POST = `
import urllib.request as web
try: web.build_opener(web.ProxyHandler({})).open(given, b'x' * 20_000_000)
except web.HTTPError as error: answer = [error.code, error.read().decode()]`;

test('an error reaches a client that asked to close, and is still sending', async () => {
  const app = new Hono().post('/', (context) => context.text('No.', 401));
  const address = { host: '127.0.0.1', port: 0 };
  const server = await listen(app, { address, tls: undefined, publicUrl: () => null });
  onTestFinished(() => server.close());
  // On a busy machine, Hono's half second for the rest of the body could run out.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());

  expect(await python(POST, server.url)).toEqual([401, 'No.']);
});
