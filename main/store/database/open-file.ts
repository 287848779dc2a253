import { statSync } from 'node:fs';

/** What has become of a file, as seen by its name. */
export type FileLoss = 'deleted' | 'replaced' | 'emptied';

/** A file that this process keeps open. Writes to it go on succeeding after it is deleted or replaced. */
export class OpenFile {
  private readonly opened;

  constructor(readonly path: string) {
    this.opened = statSync(path, { bigint: true });
  }

  /** Undefined while the name still leads to it. */
  loss(): FileLoss | undefined {
    const stats = statSync(this.path, { bigint: true, throwIfNoEntry: false });
    if (!stats) return 'deleted';
    if (stats.ino !== this.opened.ino) return 'replaced';
    return stats.size === 0n && this.opened.size > 0n ? 'emptied' : undefined;
  }
}
