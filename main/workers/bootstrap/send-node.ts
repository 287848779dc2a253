import { createReadStream } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf } from '../../errors/user-error.ts';
import { NODE_VERSION, OLDEST_NODE, releaseFor } from '../runtime/release.ts';
import { cachedRuntime, type DownloadContext } from '../runtime/runtime-cache.ts';
import type { Dialect } from './dialect.ts';
import type { Announcement, Handshake } from './handshake.ts';

const INSTALL = `install Node ${OLDEST_NODE} or newer there, on the login shell's PATH`;

/** Gives a Node to a host that has announced `no-node` with this description. The answer is the host's last. */
export async function sendNode(
  handshake: Handshake,
  dialect: Dialect,
  description: string,
  context: DownloadContext,
): Promise<Announcement> {
  const [old, system = '', cpu = '', bits = '', base = '', gzip] = description.split('|');
  const lack = `The worker has ${old ? `only Node ${old}` : 'no Node'}`;
  const release = releaseFor({ system, cpu, bits, base });
  if ('unsupported' in release) {
    const example = release.install ? `, as with "${release.install}"` : '';
    throw new Error(
      `${lack}, and there is no official build for ${release.unsupported}. Please ${INSTALL}${example}.`,
    );
  }
  const file = await cachedRuntime(release, context).catch((error: unknown) => {
    throw new Error(
      `${lack}, and the master cannot get one: ${messageOf(error)}. Set nodeMirror in farm.yaml, or ${INSTALL}.`,
      { cause: error },
    );
  });

  const isPacked = gzip === 'gzip';
  const sizes = await sizesOf(file);
  const total = isPacked ? sizes.packed : sizes.unpacked;
  const asked = await handshake.ask(dialect.receiveNode(total, isPacked));
  if (asked.word !== 'send') return asked;
  let done = 0;
  return handshake.upload(isPacked ? createReadStream(file) : unpacked(file), (bytes) =>
    context.onProgress({ what: `Sending Node ${NODE_VERSION}`, done: (done += bytes), total }),
  );
}

function unpacked(file: string): Readable {
  // A failure reaches whoever reads.
  return pipeline(createReadStream(file), createGunzip({ chunkSize: 1024 ** 2 }), () => undefined);
}

/** Reads the cached file to its end, where gzip has a checksum. A damaged one is deleted, for a new download. */
async function sizesOf(file: string): Promise<{ packed: number; unpacked: number }> {
  try {
    let size = 0;
    for await (const bytes of unpacked(file) as AsyncIterable<Buffer>) size += bytes.length;
    if (size === 0) throw new Error('it is empty');
    return { packed: (await stat(file)).size, unpacked: size };
  } catch (error) {
    await rm(file, { recursive: true, force: true });
    throw new Error(`${file} is damaged (${messageOf(error)}). It will be downloaded again.`, {
      cause: error,
    });
  }
}
