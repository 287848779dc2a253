import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import * as fs from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { creationMode } from '../protocol/file-tree.ts';
import { isFileName } from './file-names.ts';
import { type Member, readTar } from './tar.ts';
import { inside, removeTree } from './trees.ts';

const IS_WINDOWS = process.platform === 'win32';

/**
 * Makes a folder hold an archive's tree, as a checkout would. A file that is right already is not touched, so that
 * make rebuilds only what has changed. Of the rest, only what the last archive brought is deleted: `list` names that.
 */
export async function unpack(archive: string, folder: string, list: string): Promise<void> {
  const digests = new Map<string, string>();
  await eachMember(archive, async ({ path, content }) => {
    if (!isSafe(path)) throw new Error(`${JSON.stringify(bytesOf(path).toString())} cannot be a file here`);
    digests.set(path, await digestOf(content));
  });

  await fs.mkdir(folder, { recursive: true });
  const root = await fs.realpath(folder, 'buffer');
  const earlier = (await fs.readFile(list, 'latin1').catch(() => '')).split('\0');
  // Old paths are deleted before anything is written, since on a disk that ignores case an old name may be a new
  // file's.
  for (const path of earlier.reverse()) if (!digests.has(path) && isSafe(path)) await drop(root, path);
  await fs.writeFile(list, [...digests.keys()].join('\0'), 'latin1');

  await eachMember(archive, (member) =>
    place(inside(root, bytesOf(member.path)), member, digests.get(member.path)),
  );
}

function isSafe(path: string): boolean {
  return path.split('/').every((name) => isFileName(name));
}

async function eachMember(archive: string, visit: (member: Member) => Promise<void>): Promise<void> {
  // The callback can ignore an error, since the returned stream emits it to its reader.
  const source = pipeline(createReadStream(archive), createGunzip(), () => undefined);
  try {
    for await (const member of readTar(source)) await visit(member);
  } finally {
    source.destroy();
  }
}

/** A folder comes before what it holds, so nothing is written through a link that a build has left. */
async function place(file: Buffer, member: Member, digest: string | undefined): Promise<void> {
  const { kind, executable, content } = member;
  const present = await fs.lstat(file).catch(() => undefined);
  if (kind === 'folder' && present?.isDirectory()) return;
  if (kind === 'file' && present?.isFile() && (IS_WINDOWS || executable === ((present.mode & 0o100) !== 0))) {
    if ((await digestOf(createReadStream(file)).catch(() => '')) === digest) return;
  }

  if (present) await removeTree(file);
  if (kind === 'folder') await fs.mkdir(file);
  else if (kind === 'file')
    await fs.writeFile(file, content, { flag: 'wx', mode: creationMode({ executable }) });
  // Windows lets few accounts make links, so a link becomes a file that holds its target, as in git.
  else if (IS_WINDOWS) await fs.writeFile(file, bytesOf(member.target));
  else await fs.symlink(bytesOf(member.target), file);
}

/** Deletes a path, but not a folder in which a build has put something, nor anything behind a link. */
async function drop(root: Buffer, path: string): Promise<void> {
  let file = root;
  let isFolder = true;
  for (const name of path.split('/')) {
    file = inside(file, bytesOf(name));
    const present = await fs.lstat(file).catch(() => undefined);
    if (!isFolder || !present) return;
    isFolder = present.isDirectory();
  }
  await (isFolder ? fs.rmdir(file).catch(() => undefined) : fs.rm(file));
}

async function digestOf(content: AsyncIterable<Buffer>): Promise<string> {
  const hash = createHash('sha256');
  for await (const bytes of content) hash.update(bytes);
  return hash.digest('base64');
}

function bytesOf(name: string): Buffer {
  return Buffer.from(name, 'latin1');
}
