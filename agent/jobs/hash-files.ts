import { createHash } from 'node:crypto';
import { hashOfFile } from '../caches/hash-files.ts';
import { find } from '../files/find.ts';
import type { TaskRequest } from '../protocol/tasks.ts';

/** The `hashFiles` of GitHub's expressions: the SHA-256 of the files' SHA-256s, or nothing if none matches. */
export async function hashFiles({ files }: TaskRequest<'hashFiles'>): Promise<string> {
  const paths = new Set<string>();
  for await (const { absolute, stats } of find(process.cwd(), files)) if (stats.isFile()) paths.add(absolute);
  const whole = createHash('sha256');
  for (const path of [...paths].sort()) whole.update(hashOfFile(path), 'hex');
  return paths.size > 0 ? whole.digest('hex') : '';
}
