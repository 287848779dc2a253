import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { cpus } from 'node:os';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { Damaged } from '../protocol/content-store.ts';

/** A file to copy out of the store. */
export type FileToWrite = [
  source: string,
  target: string,
  mode: number,
  mtimeMs: number,
  size: number,
  hash: string,
];

/** Starting a thread takes about as long as writing this many files. */
const FILES_FOR_A_THREAD = 2000;
/** More threads only wait for each other in the file system. */
const MAX_THREADS = 4;
const PIECE_BYTES = 256 * 1024;

/**
 * Copies files, and checks each against its hash. System calls take most of the time, so several threads share the
 * work.
 */
export async function writeFiles(files: readonly FileToWrite[]): Promise<void> {
  const count = Math.max(
    1,
    Math.min(Math.floor(files.length / FILES_FOR_A_THREAD), cpus().length, MAX_THREADS),
  );
  const length = Math.ceil(files.length / count);
  const shares = Array.from({ length: count }, (_, index) =>
    files.slice(index * length, (index + 1) * length),
  );
  // Every thread must have ended before the caller cleans up after a failure.
  const ends = await Promise.allSettled(
    shares.map(async (share, index) => (index < count - 1 ? inThread(share) : writeShare(share))),
  );
  for (const end of ends) {
    if (end.status === 'rejected') throw end.reason;
    if (!end.value) throw new Damaged('a file of the store is missing or damaged');
  }
}

/** What the agent's program does when it is started as a thread. */
export function runWriterThread(): void {
  parentPort?.postMessage(writeShare(workerData as FileToWrite[]));
}

async function inThread(share: readonly FileToWrite[]): Promise<boolean> {
  const [isIntact] = (await once(new Worker(process.argv[1] ?? '', { workerData: share }), 'message')) as [
    boolean,
  ];
  return isIntact;
}

/** Gives false at the first file that is missing or damaged. */
function writeShare(files: readonly FileToWrite[]): boolean {
  const buffer = Buffer.allocUnsafe(PIECE_BYTES);
  return files.every((file) => writeFile(file, buffer));
}

function writeFile([source, target, mode, mtimeMs, size, hash]: FileToWrite, buffer: Buffer): boolean {
  const input = unlessUnreadable(() => fs.openSync(source, 'r'));
  if (input === undefined) return false;
  const output = fs.openSync(target, 'wx', mode);
  try {
    const digest = createHash('sha256');
    // Knowing the size saves the read that would find the end.
    for (let left = size; left > 0;) {
      const length = unlessUnreadable(() =>
        fs.readSync(input, buffer, 0, Math.min(left, buffer.length), null),
      );
      if (!length) return false;
      digest.update(buffer.subarray(0, length));
      for (let done = 0; done < length;) done += fs.writeSync(output, buffer, done, length - done);
      left -= length;
    }
    fs.futimesSync(output, mtimeMs / 1000, mtimeMs / 1000);
    return digest.digest('hex') === hash;
  } finally {
    fs.closeSync(input);
    fs.closeSync(output);
  }
}

function unlessUnreadable(read: () => number): number | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
