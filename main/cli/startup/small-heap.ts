import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';

/** A newer V8 may have dropped one of the flags below, and would print a warning about it. */
const NEWEST_V8_TRIED = 13;

const NEEDED_BY_A_MASTER = ['assert', 'crypto', 'dns', 'http2', 'readline', 'worker_threads', 'zlib'];

/**
 * Keeps V8's space for new objects at its first size. A master's objects die young, so a larger one only
 * holds garbage, and with it the buffers of logs that were stored long ago. It also has V8 collect old objects
 * once they have grown by half, where it would wait until they are four times as many.
 */
export function keepHeapSmall(): void {
  if (Number.parseInt(process.versions.v8, 10) > NEWEST_V8_TRIED) return;
  // V8 refuses bytecode that was saved under other flags, Node's own too. So Node's larger modules are loaded
  // first, `fetch` by a look at one of its classes, and the flags are put back before ours is saved at the exit.
  NEEDED_BY_A_MASTER.forEach(createRequire(__filename));
  Reflect.get(globalThis, 'Response');
  setFlagsFromString('--semi-space-growth-factor=1 --heap-growing-percent=50');
  process.prependListener('exit', () =>
    setFlagsFromString('--semi-space-growth-factor=2 --heap-growing-percent=0'),
  );
}
