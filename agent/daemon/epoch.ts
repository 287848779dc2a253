import { randomUUID } from 'node:crypto';
import {
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';

const EPOCH_FILE = 'epoch';

/**
 * The epoch that the last daemon handed on, or a new one if it died. Starts are recorded without fsync,
 * so after a death, which may have been the host's, a command with no spool may still have run.
 */
export function takeEpoch(stateDir: string): string {
  const file = openSync(join(stateDir, EPOCH_FILE), constants.O_RDWR | constants.O_CREAT);
  try {
    const inherited = readFileSync(file, 'utf8');
    if (!inherited) return randomUUID();
    ftruncateSync(file);
    fsyncSync(file);
    return inherited;
  } finally {
    closeSync(file);
  }
}

/**
 * Whether a daemon has run in a state folder. The epoch file shows this, since commands create their folders again
 * but only a daemon's start or end writes that file.
 */
export function hasHadDaemon(stateDir: string): boolean {
  return existsSync(join(stateDir, EPOCH_FILE));
}

export function handOnEpoch(stateDir: string, epoch: string): void {
  try {
    writeFileSync(join(stateDir, EPOCH_FILE), epoch);
  } catch {
    // The next daemon starts a new epoch, which is always safe.
  }
}
