import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Rename } from '../model/rename.ts';

const KEPT = 200;

/** What a save did to the names of entries. Restoring an earlier version needs it, since stored data follows a name. */
export interface NameChanges {
  readonly renames?: readonly Rename[];
  readonly deleted?: { readonly kind: string; readonly name: string };
}

interface Version {
  readonly id: number;
  readonly savedAt: number;
  readonly note: string;
  readonly text: string;
  readonly names?: NameChanges;
}

/** The texts that `farm.yaml` has had. They may hold passwords, so they stay beside it and out of the database. */
export class ConfigHistory {
  constructor(private readonly folder: string) {}

  /** Saves a version, unless its text is that of the newest one. */
  add(text: string, note: string, savedAt: number, names?: NameChanges): void {
    const ids = this.ids();
    const [newest = 0] = ids;
    if (this.find(newest)?.text === text) return;
    const version: Version = { id: newest + 1, savedAt, note: newest ? note : 'First version', text, names };
    const file = this.fileOf(version.id);
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    writeFileSync(`${file}.new`, JSON.stringify(version), { mode: 0o600 });
    renameSync(`${file}.new`, file);
    for (const id of ids.slice(KEPT - 1)) rmSync(this.fileOf(id), { force: true });
  }

  /** Lists the versions, newest first. */
  list(): Omit<Version, 'text' | 'names'>[] {
    return this.ids()
      .flatMap((id) => this.find(id) ?? [])
      .map(({ text, names, ...version }) => version);
  }

  /** The renames and deletions that were saved after a version, oldest first. */
  nameChangesAfter(id: number): NameChanges[] {
    return this.ids()
      .filter((later) => later > id)
      .toReversed()
      .flatMap((later) => this.find(later)?.names ?? []);
  }

  /** A version whose file is damaged, as by a power cut, counts as missing. */
  find(id: number): Version | undefined {
    try {
      return JSON.parse(readFileSync(this.fileOf(id), 'utf8')) as Version;
    } catch {
      return undefined;
    }
  }

  private ids(): number[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return names
      .filter((name) => /^\d+\.json$/.test(name))
      .map((name) => Number.parseInt(name, 10))
      .sort((a, b) => b - a);
  }

  private fileOf(id: number): string {
    return join(this.folder, `${id}.json`);
  }
}
