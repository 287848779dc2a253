import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createGzip, gunzip } from 'node:zlib';
import { sliced, yieldIfDue } from '../concurrency/sliced.ts';
import { LineCoverage } from './line-coverage.ts';

// The stored form is gzip. In it each file has the lengths of its path and of its marks, and then those two.

const HEADER_BYTES = 8;
const FILES_PER_CHUNK = 100;
const PATHS_PER_SORT = 5000;

export function pack(coverage: LineCoverage): Promise<Buffer> {
  return pipeline(chunksOf(coverage), createGzip(), buffer);
}

export async function unpack(data: Buffer | undefined): Promise<LineCoverage> {
  const coverage = new LineCoverage();
  const bytes = data ? await promisify(gunzip)(data) : Buffer.alloc(0);
  for (let at = 0; at < bytes.length;) {
    await yieldIfDue();
    const pathEnd = at + HEADER_BYTES + bytes.readUInt32BE(at);
    const end = pathEnd + bytes.readUInt32BE(at + 4);
    coverage.merge(bytes.toString('utf8', at + HEADER_BYTES, pathEnd), bytes.subarray(pathEnd, end));
    at = end;
  }
  return coverage;
}

/** Yields the files sorted by path, so that they are in order when they are unpacked. */
async function* chunksOf(coverage: LineCoverage): AsyncGenerator<Buffer> {
  const parts: Uint8Array[] = [];
  for await (const path of sliced(await sorted(coverage.paths))) {
    const [name, marks] = [Buffer.from(path), coverage.marksOf(path)];
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt32BE(name.length);
    header.writeUInt32BE(marks.length, 4);
    if (parts.push(header, name, marks) >= 3 * FILES_PER_CHUNK) yield Buffer.concat(parts.splice(0));
  }
  yield Buffer.concat(parts);
}

/**
 * Sorts in pieces, since one `sort` of 100,000 paths would block the event loop. Sorting two sorted halves is
 * quick.
 */
async function sorted(paths: string[]): Promise<string[]> {
  const half = paths.length >> 1;
  const runs =
    paths.length > PATHS_PER_SORT
      ? (await sorted(paths.slice(0, half))).concat(await sorted(paths.slice(half)))
      : paths;
  await yieldIfDue();
  return runs.sort();
}
