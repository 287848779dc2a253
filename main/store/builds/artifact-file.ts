import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { join } from 'node:path';
import type { ArtifactLoss } from '../../model/views/builds/artifact.ts';

/** What the file of an artifact held when it was stored. */
export interface ArtifactContent {
  readonly size: number;
  /** Null for a file from a version that kept no checksums. */
  readonly sha256: string | null;
}

export class DamagedFile extends Error {}

/** Named by a hash, so that no name from a worker reaches the master's file system. */
export function artifactFile(folder: string, build: number, path: string): string {
  return join(folder, String(build), createHash('sha256').update(path).digest('hex'));
}

/** Whether a file is missing or has the wrong size, which can be told without reading it. */
export function lossBySize(file: string, size: number): ArtifactLoss | undefined {
  try {
    return statSync(file).size === size ? undefined : 'damaged';
  } catch {
    return 'missing';
  }
}

/** Throws `DamagedFile` in place of the last bytes, so that no reader takes a damaged file for a whole one. */
export async function* readVerified(file: string, { sha256 }: ArtifactContent): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  let last: Buffer | undefined;
  for await (const bytes of createReadStream(file) as AsyncIterable<Buffer>) {
    if (last) yield last;
    hash.update((last = bytes));
  }
  if (sha256 !== null && hash.digest('hex') !== sha256) throw new DamagedFile();
  if (last) yield last;
}
