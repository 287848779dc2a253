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
  // V8 rejects bytecode that was saved under other flags, including Node's built-in bytecode. So Node's larger modules
  // are loaded first (reading `Response` loads `fetch`), and the flags are restored before our bytecode is saved at
  // exit.
  NEEDED_BY_A_MASTER.forEach(createRequire(__filename));
  Reflect.get(globalThis, 'Response');
  setFlagsFromString('--semi-space-growth-factor=1 --heap-growing-percent=50');
  process.prependListener('exit', () =>
    setFlagsFromString('--semi-space-growth-factor=2 --heap-growing-percent=0'),
  );
}
