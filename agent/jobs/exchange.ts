import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Sink } from '../output/sink.ts';
import type { FileHeading } from '../protocol/collected-files.ts';
import { type Exchange, MAX_EXCHANGED_BYTES, withoutSecrets } from '../protocol/exchange.ts';

// The calls here are synchronous. The files are few and small, so waiting for the thread pool would take longer than
// writing them.

export function createFiles({ script, files }: Exchange): void {
  for (const folder of new Set(files.map(dirname))) mkdirSync(folder, { recursive: true });
  for (const path of files) writeFileSync(path, '');
  if (script) writeFileSync(script.path, script.text);
}

export function sendFiles({ files, secrets }: Exchange, sink: Sink): void {
  for (const path of files) {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile() || stats.size === 0) continue;
    const heading: FileHeading = { path, state: stats.size > MAX_EXCHANGED_BYTES ? 'too large' : 'fresh' };
    sink.write('header', Buffer.from(JSON.stringify(heading)));
    if (heading.state === 'fresh') sink.write('stdout', Buffer.from(withoutSecrets(textOf(path), secrets)));
  }
}

export function removeFiles({ script, files }: Exchange): void {
  for (const path of script ? [script.path, ...files] : files) {
    try {
      rmSync(path, { force: true });
    } catch {
      // A file that cannot be removed now is deleted with its folder, before the next job.
    }
  }
}

/** Windows PowerShell's `>>` writes UTF-16. */
function textOf(path: string): string {
  const bytes = readFileSync(path);
  return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8');
}
