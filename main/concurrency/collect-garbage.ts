import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

type Collect = (options: { type: 'major'; flavor: 'last-resort' }) => void;

let collect: Collect | undefined;

/**
 * Frees this thread's garbage now, and gives its memory back to the system. By itself V8 lets garbage grow to several
 * times the live objects. The thread is held for about a millisecond for each MiB of those.
 */
export function collectGarbage(): void {
  if (!collect) {
    // The flag gives `gc` to contexts that are made while it is set. Saved bytecode is valid only without it.
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as Collect;
    setFlagsFromString('--no-expose-gc');
  }
  collect({ type: 'major', flavor: 'last-resort' });
}
