import { createHash } from 'node:crypto';
import { accessSync, constants, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/**
 * Where the bytecode of a bundle is kept. Beside the code is best, since an upgrade then removes it. That is not done
 * where the code cannot be written, nor inside the desktop app, whose uninstaller would leave it behind. It then goes
 * into the user's cache, under the bundle's hash: V8 would run bytecode of any other source that has the same length.
 */
export function bytecodeFolder(bundle: string, userCache: string): string {
  if (!bundle.includes('app.asar') && isWritable(dirname(bundle))) return join(dirname(bundle), 'compiled');
  const hash = createHash('sha256').update(readFileSync(bundle)).digest('hex');
  return join(userCache, 'compiled', hash.slice(0, 32));
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
