import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { find } from '../files/find.ts';
import { piecesOf } from '../protocol/content-store.ts';
import type { TaskRequest, TaskResult } from '../protocol/tasks.ts';

/** Hashes the names, contents and executable bits of the files that a cache's key names, with the platform. */
export async function hashKeyFiles({
  files,
}: TaskRequest<'hashKeyFiles'>): Promise<TaskResult<'hashKeyFiles'>> {
  const digest = createHash('sha256').update(JSON.stringify([process.platform, process.arch, hasMusl()]));
  let count = 0;
  for await (const { path, absolute, stats } of find('.', files)) {
    if (!stats.isFile()) continue;
    digest.update(JSON.stringify([path, (stats.mode & 0o100n) > 0, hashOfFile(absolute)]));
    count++;
  }
  return { hash: digest.digest('hex'), count };
}

export function hashOfFile(file: string): string {
  const digest = createHash('sha256');
  for (const piece of piecesOf(file)) digest.update(piece);
  return digest.digest('hex');
}

/** Programs that were built for glibc do not run with musl, nor the reverse. */
function hasMusl(): boolean {
  try {
    return readdirSync('/lib').some((name) => name.startsWith('ld-musl-'));
  } catch {
    return false;
  }
}
