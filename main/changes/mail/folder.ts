import { createReadStream, watch } from 'node:fs';
import { mkdir, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { messageOf, UserError } from '../../errors/user-error.ts';
import { renameFile } from '../../files/rename-file.ts';

/** The rest of a longer message is nearly always a diff, and decoding it would hold up the master. */
export const MAX_BYTES_READ = 512 * 1024;

export interface Saved {
  readonly bytes: Buffer;
  /** Whether the message is longer than what was read. */
  readonly isCut: boolean;
}

interface Waiting {
  readonly name: string;
  /** When its content or its permissions last changed. */
  readonly touchedAt: number;
}

/** The folders of a maildir. A message is whole once it is in `new`, and is moved to `cur` when it is done. */
export class MaildirFolder {
  readonly inbox: string;

  constructor(private readonly root: string) {
    this.inbox = join(root, 'new');
  }

  /** The messages in `new`, in the order of their delivery. */
  async waiting(): Promise<Waiting[]> {
    const names = await readdir(this.inbox).catch((error: unknown) => {
      const remedy = `Correct "maildir", or make it with: mkdir -p ${join(this.root, '{new,cur,tmp}')}`;
      throw new UserError(
        'failed',
        isMissing(error) ? `There is no ${this.inbox}. ${remedy}` : messageOf(error),
      );
    });
    const messages = [];
    for (const name of names.filter((each) => !each.startsWith('.'))) {
      const found = await stat(join(this.inbox, name)).catch(() => undefined);
      if (found?.isFile()) messages.push({ name, deliveredAt: found.mtimeMs, touchedAt: found.ctimeMs });
    }
    const { compare } = new Intl.Collator('en', { numeric: true });
    return messages.sort((a, b) => a.deliveredAt - b.deliveredAt || compare(a.name, b.name));
  }

  /** Gives the start of a message, in whole lines, or nothing if it is gone. */
  async read(name: string): Promise<Saved | undefined> {
    try {
      const bytes = await buffer(createReadStream(join(this.inbox, name), { end: MAX_BYTES_READ }));
      const isCut = bytes.length > MAX_BYTES_READ;
      return { bytes: isCut ? bytes.subarray(0, bytes.lastIndexOf('\n') + 1 || undefined) : bytes, isCut };
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw error;
    }
  }

  async putAway(names: readonly string[]): Promise<void> {
    if (names.length > 0) await mkdir(join(this.root, 'cur'), { recursive: true });
    for (const name of names) {
      await renameFile(join(this.inbox, name), join(this.root, 'cur', name)).catch((error: unknown) => {
        if (!isMissing(error)) throw error;
      });
    }
  }

  /** Where the system cannot watch, as on NFS or before the folder exists, polls find the messages. */
  watch(onChange: () => void): () => void {
    try {
      const watcher = watch(this.inbox, { persistent: false }, onChange).on('error', () => undefined);
      return () => watcher.close();
    } catch {
      return () => undefined;
    }
  }
}

function isMissing(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'ENOENT';
}
