import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { proxyVariables, startForwardProxy } from '../../e2e/support/forward-proxy.ts';
import { freePort } from '../../e2e/support/free-port.ts';
import { HookServer } from '../../e2e/support/hook-server.ts';
import { get } from './request.ts';

const { signal } = new AbortController();
afterEach(() => void vi.unstubAllEnvs());

function useProxy(url: string) {
  for (const [name, value] of Object.entries(proxyVariables(url))) vi.stubEnv(name, value);
}

async function hookServer(answer?: HookServer['answer']) {
  const server = await new HookServer(answer).start();
  onTestFinished(() => server.close());
  return server;
}

/** A server that says `greeting` to whoever speaks to it, and then nothing more. */
async function stalling(greeting: string) {
  const server = createServer((socket) =>
    socket.on('error', () => undefined).once('data', () => socket.write(greeting)),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    connection: once(server, 'connection') as Promise<[Socket]>,
  };
}

test('a redirect is followed, and credentials stay with their server', async () => {
  const other = await hookServer(() => ({ status: 200, body: 'found' }));
  const first = await hookServer(({ path }) => ({
    status: 302,
    headers: { location: path === '/' ? '/next' : other.url },
  }));
  expect(await text(await get(first.url, { signal, headers: { authorization: 'secret' } }))).toBe('found');
  const seen = [...first.requests.all, ...other.requests.all].map(({ headers }) => headers.authorization);
  expect(seen).toEqual(['secret', 'secret', undefined]);

  first.answer = () => ({ status: 301, headers: { location: '/' } });
  await expect(get(first.url, { signal })).rejects.toThrow('more than 20 times');
});

test.each(['http', 'https'])('a proxy that is down or wants a password is named, for %s', async (scheme) => {
  const proxy = await startForwardProxy({ login: 'me:right' });
  onTestFinished(proxy.close);
  useProxy(`http://me:wrong@${proxy.address}`);
  const ask = () => get(`${scheme}://hooks.company.test`, { signal });
  await expect(ask()).rejects.toThrow(`the proxy ${proxy.address} answered 407`);
  useProxy(`127.0.0.1:${await freePort()}`);
  await expect(ask()).rejects.toThrow(/^the proxy 127.* failed: connect ECONNREFUSED/);
});

test.each(['http', 'https'])(
  'an abort ends the wait for a silent proxy, and its socket, for %s',
  async (scheme) => {
    const { url, connection } = await stalling('');
    useProxy(url);
    const controller = new AbortController();
    const failure = get(`${scheme}://hooks.company.test`, controller).catch((error) => error);
    const [socket] = await connection;
    controller.abort(new Error('enough'));
    await Promise.all([
      expect(failure).resolves.toBe(controller.signal.reason),
      new Promise((done) => socket.on('close', done)),
    ]);
  },
);

test('an abort ends an answer that has stalled, with its reason', async () => {
  const { url } = await stalling('HTTP/1.1 200 OK\r\n\r\nbegun');
  const controller = new AbortController();
  const body = text(await get(url, controller));
  controller.abort(new Error('enough'));
  await expect(body).rejects.toThrow('enough');
});
