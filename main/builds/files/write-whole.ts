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
 * Writes a file on the master, whole or not at all, and gives its size. It grows in `drafts`, which each new
 * master empties, so that not even a killed one leaves a part of it beside the others.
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
    // The copy is named after its file, so that the replay of a copy that was cut short replaces what that left.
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
