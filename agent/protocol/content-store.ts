import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { createGunzip, createGzip } from 'node:zlib';
import { ByteReader } from './byte-reader.ts';
import { HASH, HASH_BYTES, MAX_CACHE_FILES, type TreeLine } from './cache-tree.ts';
import { rename } from './rename.ts';
import { TimeSlice } from './time-slice.ts';

const PIECE_BYTES = 256 * 1024;
const MAX_LINE_LENGTH = 64 * 1024;
const ZLIB = { level: 1, chunkSize: PIECE_BYTES };

/** A draft or a transfer this old was left by a process that was killed. */
const ABANDONED_MS = 24 * 3600_000;

/** A file of the store is missing, or does not have the content that names it. */
export class Damaged extends Error {}

/**
 * Files by the hash of their content, and the trees that list them. The master has one, and so has each worker.
 * Nothing is synced to the disk, since every file is checked whenever it is read. Small files are read and written
 * synchronously, which is several times as fast, and long loops share the thread.
 */
export class ContentStore {
  readonly #slice = new TimeSlice();

  constructor(readonly folder: string) {}

  objectFile(hash: string): string {
    return `${this.folder}${sep}objects${sep}${hash.slice(0, 2)}${sep}${hash}`;
  }

  treeFile(hash: string): string {
    return join(this.folder, 'trees', hash);
  }

  /** Writes a file in the store, whole or not at all. `placeOf` gets the hash of what was written, and may throw. */
  async write(
    pieces: AsyncIterable<Buffer> | Iterable<Buffer>,
    placeOf: (hash: string) => string,
  ): Promise<string> {
    const draft = join(this.folder, 'drafts', randomUUID());
    const digest = createHash('sha256');
    const fd = inFolder(draft, () => fs.openSync(draft, 'wx'));
    try {
      try {
        for await (const piece of pieces) {
          digest.update(piece);
          fs.writeFileSync(fd, piece);
          if (this.#slice.isOver) await this.#slice.next();
        }
      } finally {
        fs.closeSync(fd);
      }
      const hash = digest.digest('hex');
      const file = placeOf(hash);
      await rename(draft, file).catch(() => {
        fs.mkdirSync(dirname(file), { recursive: true });
        return rename(draft, file);
      });
      return hash;
    } catch (error) {
      fs.rmSync(draft, { force: true });
      throw error;
    }
  }

  /** A file's content. It throws `Damaged` at the end, if that does not have the hash. */
  *read(file: string, hash: string): Generator<Buffer> {
    const digest = createHash('sha256');
    try {
      for (const piece of piecesOf(file)) {
        digest.update(piece);
        yield piece;
      }
    } catch (error) {
      throw new Damaged(`${file} cannot be read`, { cause: error });
    }
    if (digest.digest('hex') !== hash) throw new Damaged(`${file} is damaged`);
  }

  async isIntact(file: string, hash: string): Promise<boolean> {
    try {
      for (const pieces = this.read(file, hash); !pieces.next().done;)
        if (this.#slice.isOver) await this.#slice.next();
      return true;
    } catch {
      return false;
    }
  }

  /** The lines of a tree, in batches. They may come from a worker, so they are JSON but may have any shape. */
  *linesOf(tree: string): Generator<TreeLine[]> {
    const decoder = new StringDecoder();
    let rest = '';
    for (const piece of this.read(this.treeFile(tree), tree)) {
      const text = rest + decoder.write(piece);
      const end = text.lastIndexOf('\n');
      rest = text.slice(end + 1);
      if (rest.length > MAX_LINE_LENGTH) throw new Damaged('a line of its tree is too long');
      if (end >= 0) yield parseLines(text.slice(0, end));
    }
  }

  /** The size of each distinct file of a tree, by its hash. */
  async filesOf(tree: string): Promise<Map<string, number>> {
    const files = new Map<string, number>();
    for (const lines of this.linesOf(tree)) {
      for (const line of lines) {
        if (line[0] !== 'file') continue;
        const [, , , , size, hash] = line;
        const isValid =
          typeof hash === 'string' && HASH.test(hash) && Number.isSafeInteger(size) && size >= 0;
        if (!isValid || files.set(hash, size).size > MAX_CACHE_FILES)
          throw new Damaged('its tree is not valid');
      }
      if (this.#slice.isOver) await this.#slice.next();
    }
    return files;
  }

  /** The hashes of a tree's files that the store lacks, as bytes. With `verify`, damaged files are found and deleted. */
  async lacking(tree: string, { verify = false } = {}): Promise<Buffer> {
    const files = await this.filesOf(tree);
    const hashes = Buffer.alloc(files.size * HASH_BYTES);
    let length = 0;
    for (const [hash, size] of files) {
      if (this.#slice.isOver) await this.#slice.next();
      const file = this.objectFile(hash);
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      if (stats?.size === size && (!verify || (await this.isIntact(file, hash)))) continue;
      if (stats && verify) fs.rmSync(file, { force: true, recursive: true });
      length += hashes.write(hash, length, 'hex');
    }
    return hashes.subarray(0, length);
  }

  /** Refuses a worker's request for files unless each is in the tree, and is asked for once. */
  async requireInTree(tree: string, hashes: Buffer): Promise<void> {
    const files = await this.filesOf(tree);
    for (let at = 0; at < hashes.length; at += HASH_BYTES) {
      if (!files.delete(hashes.toString('hex', at, at + HASH_BYTES)))
        throw new Error('a file was asked for that its tree does not list');
      if (this.#slice.isOver) await this.#slice.next();
    }
  }

  /** Some files as one gzipped stream, each after its hash. Their sizes are in their tree. */
  pack(hashes: Buffer): Readable {
    // The callback can ignore an error, since the returned stream emits it to its reader.
    return pipeline(
      Readable.from(this.#packed(hashes), { objectMode: false }),
      createGzip(ZLIB),
      () => undefined,
    );
  }

  /** Stores the files of a pack, each of which must be in the tree. */
  async unpack(tree: string, pack: Readable): Promise<void> {
    const reader = new ByteReader(pipeline(pack, createGunzip(ZLIB), () => undefined));
    try {
      const expected = await this.filesOf(tree);
      while (await reader.hasMore()) {
        let hash = '';
        for await (const piece of reader.take(HASH_BYTES)) hash += piece.toString('hex');
        const size = expected.get(hash);
        if (size === undefined) throw new Damaged('a file was sent that its tree does not list');
        expected.delete(hash);
        await this.write(reader.take(size), (actual) => this.objectFile(checked(actual, hash)));
      }
    } finally {
      pack.destroy();
    }
  }

  /** Deletes each tree that is not wanted, and the files that only such trees have. Nothing may be added meanwhile. */
  async sweep(isWanted: (tree: string) => boolean): Promise<void> {
    for (const folder of ['drafts', 'transfers']) {
      for (const name of await this.#namesIn(folder)) {
        const file = join(this.folder, folder, name);
        const writtenAt = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
        if (Date.now() - writtenAt > ABANDONED_MS) await remove(file);
      }
    }
    const trees = await this.#namesIn('trees');
    const unwanted = new Set(trees.filter((tree) => !isWanted(tree)));
    if (unwanted.size === 0) return;

    const kept = new Set<string>();
    for (const tree of trees.filter((each) => !unwanted.has(each))) {
      for (const hash of (await this.filesOf(tree).catch(() => new Map<string, number>())).keys()) {
        kept.add(hash);
        if (this.#slice.isOver) await this.#slice.next();
      }
    }
    for (const group of await this.#namesIn('objects')) {
      for (const name of await this.#namesIn(join('objects', group)))
        if (!kept.has(name)) await remove(join(this.folder, 'objects', group, name));
    }
    // The trees are deleted last, so that an interrupted sweep is repeated the next time.
    for (const tree of unwanted) await remove(this.treeFile(tree));
  }

  async *#packed(hashes: Buffer): AsyncGenerator<Buffer> {
    // Each piece costs a trip to zlib's thread, so small files are joined.
    const batch: Buffer[] = [];
    let size = 0;
    for (let at = 0; at < hashes.length; at += HASH_BYTES) {
      const hash = hashes.toString('hex', at, at + HASH_BYTES);
      batch.push(hashes.subarray(at, at + HASH_BYTES));
      for (const piece of this.read(this.objectFile(hash), hash)) {
        batch.push(piece);
        size += piece.length;
        if (size < PIECE_BYTES) continue;
        yield Buffer.concat(batch.splice(0));
        size = 0;
      }
      if (this.#slice.isOver) await this.#slice.next();
    }
    yield Buffer.concat(batch);
  }

  #namesIn(folder: string): Promise<string[]> {
    return fs.promises.readdir(join(this.folder, folder)).catch(() => []);
  }
}

/** Gives the hash back, if it is the expected one. */
export function checked(actual: string, expected: string): string {
  if (actual !== expected) throw new Damaged('a file was damaged on its way');
  return actual;
}

const scratch = Buffer.allocUnsafe(PIECE_BYTES);

export function* piecesOf(file: string): Generator<Buffer> {
  const fd = fs.openSync(file, 'r');
  try {
    for (let length; (length = fs.readSync(fd, scratch, 0, PIECE_BYTES, null)) > 0;)
      yield Buffer.from(scratch.subarray(0, length));
  } finally {
    fs.closeSync(fd);
  }
}

function parseLines(text: string): TreeLine[] {
  try {
    const lines = JSON.parse(`[${text.replaceAll('\n', ',')}]`) as unknown[];
    if (lines.every((line) => Array.isArray(line))) return lines as TreeLine[];
  } catch {
    // Text that is not JSON gets the same error as JSON of the wrong shape.
  }
  throw new Damaged('its tree is not valid');
}

/** Makes the file's folder only once the work has failed, which spares nearly every file a system call. */
function inFolder<Value>(file: string, work: () => Value): Value {
  try {
    return work();
  } catch {
    fs.mkdirSync(dirname(file), { recursive: true });
    return work();
  }
}

function remove(path: string): Promise<void> {
  return fs.promises.rm(path, { force: true, recursive: true });
}
