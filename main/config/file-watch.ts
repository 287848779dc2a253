import { type Stats, statSync, unwatchFile, watchFile } from 'node:fs';
import type { Clock } from '../concurrency/clock.ts';

const INTERVAL_MS = 500;
// Editors that save by emptying the file first must not be read in between.
const SETTLE_MS = 150;

/** Tells when files differ from how they were when last read. */
export class FileWatch {
  private versions = new Map<string, string>();
  private onChange: (() => void) | undefined;
  private cancelSettling: (() => void) | undefined;

  constructor(private readonly clock: Clock) {}

  /** Starts to watch a file. Call it just before reading the file. */
  note(file: string): void {
    // Polling, unlike fs.watch, follows a symbolic link and a file that is replaced by renaming.
    if (!this.versions.has(file)) watchFile(file, { interval: INTERVAL_MS, persistent: false }, this.check);
    this.versions.set(file, versionOf(file));
  }

  start(onChange: () => void): void {
    this.onChange = onChange;
    this.check();
  }

  hasChanged(): boolean {
    return [...this.versions].some(([file, version]) => versionOf(file) !== version);
  }

  /** Stops watching every file, before a load that will note each again. */
  clear(): void {
    for (const file of this.versions.keys()) unwatchFile(file, this.check);
    this.versions = new Map();
    this.cancelSettling?.();
  }

  private readonly check = (): void => {
    this.cancelSettling?.();
    if (!this.hasChanged()) return;
    this.cancelSettling = this.clock.after(SETTLE_MS, () => this.onChange?.());
  };
}

function versionOf(file: string): string {
  try {
    const { ino, size, mtimeMs }: Stats = statSync(file);
    return `${ino}/${size}/${mtimeMs}`;
  } catch {
    return 'unreadable';
  }
}
