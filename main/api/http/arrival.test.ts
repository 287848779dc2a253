import { expect, test } from 'vitest';
import { arrivalOf } from './arrival.ts';

const PUBLIC = 'https://ci.example.org/farm';
const LOCAL = 'http://127.0.0.1:8010';

test.each([
  ['no proxy is trusted', [], '10.0.0.1', '192.0.2.1', '10.0.0.1', LOCAL],
  ['the peer is not the proxy', ['10.0.0.2'], '10.0.0.1', '192.0.2.1', '10.0.0.1', LOCAL],
  ['the peer is the proxy', ['10.0.0.1'], '::ffff:10.0.0.1', '192.0.2.1', '192.0.2.1', PUBLIC],
  ['the client claims an address', ['10.0.0.1'], '10.0.0.1', '10.0.0.1, 192.0.2.1', '192.0.2.1', PUBLIC],
  ['there are two proxies', ['10.0.0.0/8', '::1'], '::1', '192.0.2.1, 10.1.1.1', '192.0.2.1', PUBLIC],
  ["the proxy's machine calls directly", ['10.0.0.1'], '10.0.0.1', undefined, '10.0.0.1', LOCAL],
])('finds the client when %s', (_title, trustedProxies, peer, forwardedFor, address, root) => {
  const web = { listen: null, publicUrl: PUBLIC, trustedProxies, anonymous: false };
  expect(arrivalOf({ url: `${LOCAL}/api`, prefix: '', peer, forwardedFor }, web)).toEqual({ address, root });
});
