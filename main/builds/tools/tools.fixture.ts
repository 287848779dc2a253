import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';
import { micromambaFor } from '../../workers/runtime/micromamba.ts';

/** A mirror on loopback, laid out as micromamba's releases are. A test may change `program` after its checksum is made. */
export async function startMicromambaMirror(program: Buffer) {
  const { path } = micromambaFor({ os: process.platform, arch: process.arch });
  const checksum = createHash('sha256').update(program).digest('hex');
  const mirror = { url: '', program, downloads: 0 };
  const server = createServer(({ url }, response) => {
    if (url === `/${path}`) mirror.downloads++;
    const body = { [`/${path}`]: mirror.program, [`/${path}.sha256`]: checksum }[url];
    response.writeHead(body ? 200 : 404).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  mirror.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return mirror;
}

/** A local worker's PATH would otherwise have the micromamba that the slow suite needs. */
export const SYSTEM_PATH = '/usr/bin:/bin';
