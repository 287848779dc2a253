import { createReadStream } from 'node:fs';
import { messageOf } from '../../errors/user-error.ts';
import { publishedChecksum } from '../runtime/download.ts';
import { NODE_VERSION, OLDEST_NODE, type Release, releaseFor } from '../runtime/release.ts';
import {
  cachedProgram,
  type DownloadContext,
  type Program,
  sizesOf,
  unpacked,
} from '../runtime/runtime-cache.ts';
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
  const file = await cachedProgram(programOf(release), context).catch((error: unknown) => {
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

function programOf({ platform, file, entry }: Release): Program {
  return {
    title: `Node ${NODE_VERSION}`,
    mirrorOption: 'nodeMirror',
    file: `node-runtimes/node-v${NODE_VERSION}-${platform}.gz`,
    path: `v${NODE_VERSION}/${file}`,
    entry,
    checksum: (mirror, signal) => publishedChecksum(`${mirror}/v${NODE_VERSION}`, file, signal),
  };
}
