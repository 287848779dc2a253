import { createHash } from 'node:crypto';
import { existsSync, readlinkSync, realpathSync, type Stats } from 'node:fs';
import { join, sep } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { HASH_BYTES, type TreeLine } from '../../agent/protocol/cache-tree.ts';
import { piecesOf } from '../../agent/protocol/content-store.ts';
import type { Client } from '../client/client.ts';
import { UserError } from '../errors/user-error.ts';
import { MAX_RUN_BYTES, MAX_RUN_FILES } from '../model/run.ts';
import { sizeInWords } from '../text/sizes.ts';
import { listFolder } from '../vcs/list-folder.ts';

interface Source {
  readonly file: string;
  readonly size: number;
}

class FileChanged extends UserError {
  constructor(file: string) {
    super(
      'conflict',
      `${file} keeps changing while it is sent. Have git ignore it, or wait until it is written.`,
    );
  }
}

const ATTEMPTS = 3;
const OWNER_EXECUTE = 0o100;
const BATCH_BYTES = 256 * 1024;

/**
 * Gives the master those files of a working folder that it lacks, and gives the hash of the folder's tree. `home` is
 * the farm's own folder, which holds its secrets and so is left out.
 */
export async function sendFolder(client: Client, top: string, home: string): Promise<string> {
  const [realTop, realHome] = [realPathOf(top), realPathOf(home)];
  if (realTop === realHome)
    throw new UserError(
      'invalid',
      `${top} is the farm's home, so this would copy its secrets. Run it in a project's folder.`,
    );
  for (let attempt = 1; ; attempt++) {
    const { files: found, unreadable } = await listFolder(top);
    if (unreadable[0] !== undefined)
      throw new UserError(
        'invalid',
        `The name of ${unreadable[0]} is not UTF-8. Rename the file, or have git ignore it.`,
      );
    const listed = [...found].filter(([path]) => !isBelow(realHome, realTop, path));
    checkLimits(top, listed);
    const { text, sources } = treeOf(top, listed);
    const params = { tree: createHash('sha256').update(text).digest('hex') };
    const { lacking } = await client.upload('/runs/trees/:tree', Readable.from([text]), { params });
    if (lacking === '') return params.tree;

    const files = Readable.from(packed(Buffer.from(lacking, 'base64'), sources), { objectMode: false });
    try {
      // The callback can ignore an error, since the returned stream emits it to its reader.
      const pack = pipeline(files, createGzip({ level: 1 }), () => undefined);
      await client.upload('/runs/trees/:tree/files', pack, { params });
      return params.tree;
    } catch (error) {
      if (!(files.errored instanceof FileChanged)) throw error;
      if (attempt === ATTEMPTS) throw files.errored;
    }
  }
}

function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : path;
}

function isBelow(home: string, top: string, path: string): boolean {
  return home.startsWith(top + sep) && (join(top, path) + sep).startsWith(home + sep);
}

function checkLimits(top: string, listed: readonly [string, Stats][]): void {
  const size = listed.reduce((sum, [, stats]) => sum + stats.size, 0);
  if (listed.length <= MAX_RUN_FILES && size <= MAX_RUN_BYTES) return;
  throw new UserError(
    'invalid',
    `${top} holds ${listed.length} files of ${sizeInWords(size)}, and the limits are ${MAX_RUN_FILES} and ${sizeInWords(MAX_RUN_BYTES)}. Name what the command does not need in .gitignore.`,
  );
}

/** The tree has no times, so that the same files give the same tree. Sockets and devices are left out. */
function treeOf(
  top: string,
  listed: readonly [string, Stats][],
): { text: string; sources: Map<string, Source> } {
  const lines: TreeLine[] = [['root', '.']];
  const sources = new Map<string, Source>();
  for (const [path, stats] of listed) {
    const file = join(top, path);
    if (stats.isDirectory()) lines.push(['folder', `0/${path}`, 0o777, 0]);
    else if (stats.isSymbolicLink())
      lines.push(['link', `0/${path}`, readlinkSync(file).replaceAll(sep, '/')]);
    else if (stats.isFile()) {
      const { hash, size, isScript } = summaryOf(file);
      // Windows has no executable bit, so a file that begins with "#!" counts as executable there.
      const isExecutable = process.platform === 'win32' ? isScript : (stats.mode & OWNER_EXECUTE) !== 0;
      lines.push(['file', `0/${path}`, isExecutable ? 0o777 : 0o666, 0, size, hash]);
      sources.set(hash, { file, size });
    }
  }
  return { text: lines.map((line) => `${JSON.stringify(line)}\n`).join(''), sources };
}

function summaryOf(file: string): { hash: string; size: number; isScript: boolean } {
  const digest = createHash('sha256');
  let [size, isScript] = [0, false];
  for (const piece of piecesOf(file)) {
    if (size === 0) isScript = piece.toString('latin1', 0, 2) === '#!';
    digest.update(piece);
    size += piece.length;
  }
  return { hash: digest.digest('hex'), size, isScript };
}

/**
 * Yields each file after its hash, which is the content store's pack format. Small pieces are joined, to save calls
 * into zlib.
 */
function* packed(hashes: Buffer, sources: ReadonlyMap<string, Source>): Generator<Buffer> {
  const batch: Buffer[] = [];
  let size = 0;
  for (let at = 0; at < hashes.length; at += HASH_BYTES) {
    const hash = hashes.toString('hex', at, at + HASH_BYTES);
    const source = sources.get(hash);
    if (!source) continue;
    batch.push(hashes.subarray(at, at + HASH_BYTES));
    for (const piece of contentOf(source, hash)) {
      batch.push(piece);
      if ((size += piece.length) < BATCH_BYTES) continue;
      yield Buffer.concat(batch.splice(0));
      size = 0;
    }
  }
  yield Buffer.concat(batch);
}

/** Reads only as much as was hashed, so that a log which is being appended to is no trouble. */
function* contentOf({ file, size }: Source, hash: string): Generator<Buffer> {
  const digest = createHash('sha256');
  let left = size;
  try {
    for (const whole of piecesOf(file)) {
      const piece = whole.subarray(0, left);
      digest.update(piece);
      yield piece;
      if ((left -= piece.length) === 0) break;
    }
  } catch {
    throw new FileChanged(file);
  }
  if (digest.digest('hex') !== hash) throw new FileChanged(file);
}
