import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { mkdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { PassThrough, pipeline as pipe, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { abortable } from '../../concurrency/abortable.ts';
import { messageOf } from '../../errors/user-error.ts';
import { renameFile } from '../../files/rename-file.ts';
import type { Progress } from '../../sdk/transport.ts';
import { download } from './download.ts';

/** A worker waits for this, and zlib's usual level takes nearly twice as long to save 5%. */
const PACKING = { level: 2, chunkSize: 1024 * 1024 };

/** A worker tries again every 30 s, and must not fetch the same bad file each time. */
const MISMATCH_KEPT_MS = 10 * 60_000;

/** A program that the master downloads for the workers that lack it. */
export interface Program {
  readonly title: string;
  /** The option of farm.yaml that names its mirror. */
  readonly mirrorOption: string;
  /** Where it is kept, in the home. */
  readonly file: string;
  /** Where it is on a mirror. */
  readonly path: string;
  /** The program's path in that file, if it is an archive. */
  readonly entry?: string;
  /** The SHA-256 that the mirror publishes for it. */
  checksum(mirror: string, signal: AbortSignal): Promise<string>;
}

export interface DownloadContext {
  readonly home: string;
  /** Null if downloads are off. */
  readonly mirror: string | null;
  readonly signal: AbortSignal;
  readonly onProgress: (progress: Progress) => void;
}

/** One download, for all the workers that wait for it. It ends when the last of them leaves. */
interface Fetching {
  readonly waiters: Set<DownloadContext>;
  readonly controller: AbortController;
  readonly done: Promise<void>;
}

const underWay = new Map<string, Fetching>();
const mismatches = new Map<string, number>();

/** The path of a program, gzipped, which is downloaded and checked the first time. */
export async function cachedProgram(program: Program, context: DownloadContext): Promise<string> {
  const file = join(context.home, program.file);
  if (existsSync(file)) return file;
  const { mirror, signal } = context;
  if (mirror === null) throw new Error(`${program.mirrorOption} is off`);

  const fetching = underWay.get(file) ?? startFetching(program, mirror, file);
  underWay.set(file, fetching);
  fetching.waiters.add(context);
  try {
    await abortable(fetching.done, signal);
    return file;
  } finally {
    fetching.waiters.delete(context);
    if (fetching.waiters.size === 0) {
      underWay.delete(file);
      fetching.controller.abort();
      await fetching.done.catch(() => undefined);
    }
  }
}

function startFetching(program: Program, mirror: string, file: string): Fetching {
  const waiters = new Set<DownloadContext>();
  const controller = new AbortController();
  const done = fetchProgram(program, mirror, file, controller.signal, (done, total) => {
    for (const { onProgress } of waiters) onProgress({ what: `Downloading ${program.title}`, done, total });
  });
  return { waiters, controller, done };
}

async function fetchProgram(
  program: Program,
  mirror: string,
  file: string,
  signal: AbortSignal,
  onBytes: (done: number, total: number | null) => void,
): Promise<void> {
  const url = `${mirror}/${program.path}`;
  const expected = await program.checksum(mirror, signal);
  const mismatch = new Error(`${url} does not have its published checksum`);
  if (performance.now() < (mismatches.get(url + expected) ?? 0)) throw mismatch;

  // The drafts folder has a fixed name, so deleting it afterwards also removes what a killed master has left there.
  const drafts = `${file}.drafts`;
  const [original, packed] = [join(drafts, 'original'), join(drafts, 'packed')];
  await mkdir(drafts, { recursive: true });
  try {
    if ((await download(url, original, signal, onBytes)) !== expected) {
      mismatches.set(url + expected, performance.now() + MISMATCH_KEPT_MS);
      throw mismatch;
    }
    const content = program.entry ? await entryOf(original, program.entry) : createReadStream(original);
    await pipeline(content, createGzip(PACKING), createWriteStream(packed, { flush: true }), { signal });
    await renameFile(packed, file);
  } finally {
    await rm(drafts, { recursive: true, force: true });
  }
}

async function entryOf(archive: string, path: string): Promise<Readable> {
  const { list } = await import('tar');
  const content = new PassThrough();
  let isFound = false;
  list({
    file: archive,
    strict: true,
    noResume: true,
    // Each piece is inflated at once, and must not hold up the master.
    maxReadSize: 256 * 1024,
    onReadEntry(entry) {
      if (entry.path === path && entry.type === 'File' && !isFound) {
        isFound = true;
        entry.pipe(content);
      } else {
        entry.resume();
      }
    },
  }).then(
    () => isFound || content.destroy(new Error(`the archive has no ${path}`)),
    (error: unknown) => content.destroy(new Error(`the archive cannot be read (${messageOf(error)})`)),
  );
  return content;
}

export function unpacked(file: string): Readable {
  // The callback can ignore an error, since the returned stream emits it to its reader.
  return pipe(createReadStream(file), createGunzip({ chunkSize: 1024 ** 2 }), () => undefined);
}

/** Reads the cached file to its end, where gzip has a checksum. A damaged one is deleted, for a new download. */
export async function sizesOf(file: string): Promise<{ packed: number; unpacked: number }> {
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
