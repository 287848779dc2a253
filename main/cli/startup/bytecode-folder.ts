import { createHash } from 'node:crypto';
import { accessSync, constants, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/**
 * Where the bytecode of a bundle is kept. Beside the code is best, since an upgrade then removes it. Code that is
 * installed for all users cannot be written there, so its bytecode goes into the user's cache, under the bundle's
 * hash: V8 would run bytecode of any other source that has the same length.
 */
export function bytecodeFolder(bundle: string, userCache: string): string {
  try {
    accessSync(dirname(bundle), constants.W_OK);
    return join(dirname(bundle), 'compiled');
  } catch {
    const hash = createHash('sha256').update(readFileSync(bundle)).digest('hex');
    return join(userCache, 'compiled', hash.slice(0, 32));
  }
}
