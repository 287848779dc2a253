import { createHash, randomUUID } from 'node:crypto';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { creationMode, type Permissions } from '../../../agent/protocol/file-tree.ts';
import { Turns } from '../../concurrency/turns.ts';
import { renameFile } from '../../files/rename-file.ts';
import { realFs } from './real-fs.ts';

const fs = realFs.promises;

/** Copies to another disk take turns, since two builds may copy to the same name. */
const copiesAcrossDisks = new Turns();

/**
 * Writes a file on the master atomically, and returns its size. The file is first written in `drafts`, which the
 * master empties when it starts, so that even a killed master leaves no partial file behind.
 */
export async function writeWhole(
  path: string,
  open: () => Readable,
  { drafts, signal, ...permissions }: Permissions & { drafts: string; signal: AbortSignal },
): Promise<number> {
  const draft = join(drafts, randomUUID());
  await fs.mkdir(drafts, { recursive: true });
  const file = await fs.open(draft, 'ax', creationMode(permissions));
  try {
    for await (const bytes of open() as AsyncIterable<Buffer>) await file.appendFile(bytes);
    if (permissions.mode !== undefined) await file.chmod(permissions.mode);
    await file.sync();
    const { size } = await file.stat();
    await file.close();
    signal.throwIfAborted();
    await fs.mkdir(dirname(path), { recursive: true });
    await move(draft, path);
    return size;
  } finally {
    await file.close();
    await discard(draft);
  }
}

async function move(draft: string, path: string): Promise<void> {
  try {
    await renameFile(draft, path, fs.rename);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
    // The temporary name is derived from the path, so that a replay replaces what an interrupted copy left.
    const copy = join(dirname(path), `.headrace-${createHash('sha256').update(path).digest('hex')}`);
    await copiesAcrossDisks.take(async () => {
      try {
        await discard(copy);
        await fs.copyFile(draft, copy);
        await renameFile(copy, path, fs.rename);
      } finally {
        await discard(copy);
      }
    });
  }
}

function discard(file: string): Promise<void> {
  return fs.unlink(file).catch(() => undefined);
}
