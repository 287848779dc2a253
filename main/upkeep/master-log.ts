import { once } from 'node:events';
import { open } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type { Writable } from 'node:stream';
import { levels, type Logger, pino, stdTimeFunctions } from 'pino';
import { createStream } from 'rotating-file-stream';
import { z } from 'zod';
import type { MasterLogEntry } from '../model/views/farm/master-log.ts';

const TAIL_BYTES = 256 * 1024;

const logLine = z.looseObject({ time: z.string(), level: z.int(), msg: z.string().default('') });

/** The master's own log: JSON lines, in at most five files of 10 MB. */
export function openMasterLog(file: string): { log: Logger; close(): Promise<void> } {
  const openStream = (): Writable =>
    createStream(basename(file), { path: dirname(file), size: '10M', rotate: 4, mode: 0o600 })
      // A log that cannot be written is no reason to stop building.
      .on('error', () => undefined);
  let stream = openStream();
  const write = (line: string): void => {
    // An error, such as a full disk, ends a stream for good.
    if (stream.destroyed) stream = openStream();
    stream.write(line);
  };
  const log = pino({ base: null, timestamp: stdTimeFunctions.isoTime }, { write });
  return {
    log,
    async close() {
      log.level = 'silent';
      if (!stream.destroyed) await once(stream.end(), 'finish').catch(() => undefined);
    },
  };
}

/** The entries in the last 256 KiB of the current file, newest first. */
export async function readMasterLog(file: string): Promise<MasterLogEntry[]> {
  return (await readTail(file)).split('\n').flatMap(entriesOf).reverse();
}

async function readTail(file: string): Promise<string> {
  // There is none for a moment while the log rotates.
  const handle = await open(file).catch(() => undefined);
  if (!handle) return '';
  try {
    const position = Math.max(0, (await handle.stat()).size - TAIL_BYTES);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(TAIL_BYTES), 0, TAIL_BYTES, position);
    return buffer.toString('utf8', 0, bytesRead);
  } finally {
    await handle.close();
  }
}

function entriesOf(line: string): MasterLogEntry[] {
  try {
    const { time, level, msg, ...details } = logLine.parse(JSON.parse(line));
    return [{ time, level: levels.labels[level] ?? 'info', message: msg, details }];
  } catch {
    // The tail begins in the middle of a line, and a crash may have cut one short.
    return [];
  }
}
