import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

const OPENING = Buffer.from('(function (require, __filename, __dirname) {');
const CLOSING = Buffer.from('\n})');

type Body = (require: NodeJS.Require, file: string, folder: string) => void;

/**
 * Readies a CommonJS bundle to be run, and keeps its bytecode in `cache`. Node's own compile cache is
 * written before a module runs, and so lacks nearly all of its functions. This one is written at the exit.
 */
export function compile(file: string, cache: string): () => void {
  // Joined as bytes, since V8 would keep both a joined string and its parts.
  const source = Buffer.concat([OPENING, readFileSync(file), CLOSING]).toString();
  const script = new Script(source, { filename: file, cachedData: read(cache) });
  if (script.cachedDataRejected !== false) {
    // A run that fails may have ended before most of its work.
    process.once('exit', (status) => status === 0 && write(cache, script.createCachedData()));
  }
  return () => (script.runInThisContext() as Body)(createRequire(file), file, dirname(file));
}

function read(cache: string): Buffer | undefined {
  try {
    return readFileSync(cache);
  } catch {
    return undefined;
  }
}

function write(cache: string, bytecode: Buffer): void {
  const draft = `${cache}.${process.pid}`;
  try {
    mkdirSync(dirname(cache), { recursive: true });
    // V8 does not validate bytecode, so a crash must not leave a partial file.
    writeFileSync(draft, bytecode, { flush: true });
    renameSync(draft, cache);
  } catch {
    // The code may be installed where this user cannot write. It runs all the same.
  }
}
