import { expect, test } from 'vitest';
import { proxyFor } from './proxy.ts';

const BOTH = { HTTPS_PROXY: 'http://secure:1', HTTP_PROXY: 'plain:2' };
const chosen = async (url: string, env: object, system = 'DIRECT') =>
  (await proxyFor(new URL(url), env, () => Promise.resolve(system)))?.origin;

test.each([
  ['https://a.test', BOTH, 'http://secure:1'],
  ['http://a.test', BOTH, 'http://plain:2'],
  ['https://a.test', { ...BOTH, https_proxy: 'https://lower:3' }, 'https://lower:3'],
  ['https://a.test', { HTTP_PROXY: 'plain:2', HTTPS_PROXY: ' ' }, undefined],
  ['https://a.test', { HTTPS_PROXY: 'socks5h://gate:1080' }, undefined],
  ['https://localhost', BOTH, undefined],
  ['https://127.0.0.2', BOTH, undefined],
  ['https://[::1]', BOTH, undefined],
])('%s with %j goes through %s', async (url, env, expected) => {
  expect(await chosen(url, env)).toBe(expected);
});

test.each([
  ['*', 'a.test', true],
  ['other, A.test', 'a.test', true],
  ['a.test', 'git.a.test.', true],
  ['.a.test', 'a.test', true],
  ['*.a.test', 'git.a.test', true],
  ['a.test', 'nota.test', false],
  ['a.test:443', 'a.test', true],
  ['a.test:8443', 'a.test', false],
  ['10.0.0.0/8', '10.1.2.3', true],
  ['10.0.0.0/8,2.3,10.0.0.0/99', '11.1.2.3', false],
  ['fd00::/8', '[fd00::1]', true],
  ['[fd00::1]:8443', '[fd00::1]:8443', true],
])('whether NO_PROXY=%s excepts %s is %s', async (NO_PROXY, host, isExcepted) => {
  expect((await chosen(`https://${host}`, { ...BOTH, NO_PROXY })) === undefined).toBe(isExcepted);
});

test.each([
  ['PROXY gate:3128;DIRECT', {}, 'http://gate:3128'],
  ['SOCKS5 other:1080; HTTPS gate:8443', {}, 'https://gate:8443'],
  ['DIRECT;PROXY gate:3128', {}, undefined],
  ['PROXY gate:3128', BOTH, 'http://secure:1'],
  ['PROXY gate:3128', { no_proxy: 'a.test' }, undefined],
])("the system's %s with %j means %s", async (system, env, expected) => {
  expect(await chosen('https://a.test', env, system)).toBe(expected);
});

test('a wrong variable is named, and its password is not', async () => {
  const { message } = await chosen('https://a.test', { HTTPS_PROXY: 'http://me:hidden@:x' }).catch(
    (error) => error,
  );
  expect(message).toBe('HTTPS_PROXY is not the address of a proxy. Write it as http://host:port');
});
