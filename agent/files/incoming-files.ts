import { randomUUID } from 'node:crypto';
import { appendFileSync, chmodSync, closeSync, mkdirSync, openSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { creationMode, type Permissions } from '../protocol/file-tree.ts';
import { rename } from '../protocol/rename.ts';

interface IncomingFile {
  path: string;
  /** The temporary file. It is beside `path`, so that a rename can put it in place. */
  draft: string;
  fd: number;
  mode: number | undefined;
}

/** The files that one connection is sending. Each appears under its name whole, or not at all. */
export class IncomingFiles {
  readonly #files = new Map<number, IncomingFile>();
  #created = 0;
  #closed = false;

  create(path: string, permissions: Permissions): number {
    if (this.#closed) throw new Error('the connection is closed');
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
      throw new Error('that is a folder. End the path with "/" to put a file in it.');
    const draft = join(dirname(path), `.headrace-${randomUUID()}`);
    mkdirSync(dirname(path), { recursive: true });
    const fd = openSync(draft, 'ax', creationMode(permissions));
    this.#files.set(++this.#created, { path, draft, fd, mode: permissions.mode });
    return this.#created;
  }

  append(file: number, bytes: Buffer): void {
    try {
      appendFileSync(this.#get(file).fd, bytes);
    } catch (error) {
      this.drop(file);
      throw error;
    }
  }

  async keep(file: number): Promise<void> {
    const { path, draft, fd, mode } = this.#get(file);
    this.#files.delete(file);
    try {
      closeSync(fd);
      if (mode !== undefined) chmodSync(draft, mode);
      await rename(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  }

  drop(file: number): void {
    const found = this.#files.get(file);
    if (!found) return;
    this.#files.delete(file);
    try {
      closeSync(found.fd);
      rmSync(found.draft, { force: true });
    } catch {
      // A stray draft does no harm, and goes with its folder.
    }
  }

  close(): void {
    this.#closed = true;
    for (const file of this.#files.keys()) this.drop(file);
  }

  #get(file: number): IncomingFile {
    const found = this.#files.get(file);
    if (!found) throw new Error('an earlier part of the file could not be written');
    return found;
  }
}
