import { writeFileSync } from 'node:fs';
import { LIFELINE_VARIABLE } from '../protocol/installation.ts';

const BEAT_MS = 500;

/**
 * Ties the daemon to the watchdog of an on-demand instance, if there is one. The watchdog ends an instance whose
 * file stays empty, and deletes the file when it goes, since not every batch system finds a detached process.
 * Gives a function to call when a master arrives, since it may leave again before the next beat.
 */
export function holdLifeline(hasMaster: () => boolean, onCut: () => void): () => void {
  const file = process.env[LIFELINE_VARIABLE];
  if (!file) return () => undefined;
  // A build could otherwise keep the instance alive.
  Reflect.deleteProperty(process.env, LIFELINE_VARIABLE);
  // A machine may take connections before its watchdog has started.
  let hasExisted = false;
  const beat = (): void => {
    try {
      writeFileSync(file, hasMaster() ? '.' : '', { flag: 'r+' });
      hasExisted = true;
    } catch (error) {
      if (!hasExisted || (error as NodeJS.ErrnoException).code !== 'ENOENT') return;
      clearInterval(timer);
      onCut();
    }
  };
  const timer = setInterval(beat, BEAT_MS).unref();
  beat();
  return beat;
}
