import type { BigIntStats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { posix, resolve } from 'node:path';
import type { FileSearch, Glob } from '../protocol/file-search.ts';
import { globTester } from '../protocol/glob-expression.ts';
import { TimeSlice } from '../protocol/time-slice.ts';

export interface Found {
  /** Relative to the search's root, with `/` between names. */
  path: string;
  absolute: string;
  /** For a link, these are the stats of its target. */
  stats: BigIntStats;
}

/**
 * Each file and folder that matches, once, in the order of the globs and then by name. A wildcard does not
 * lead through a link, so there are no loops. What cannot be read is passed over.
 */
export async function* find(root: string, { written, include, exclude }: FileSearch): AsyncGenerator<Found> {
  const excluded = exclude.map((source) => globTester(source, written));
  const seen = new Set<string>();
  for (const glob of include) {
    for await (const path of matchesOf(root, glob, written)) {
      if (seen.has(path) || excluded.some((isExcluded) => isExcluded(path))) continue;
      seen.add(path);
      const absolute = resolve(root, path);
      const stats = await stat(absolute, { bigint: true }).catch(() => null);
      if (stats) yield { path, absolute, stats };
    }
  }
}

async function* matchesOf(
  root: string,
  { base, pattern, depth, skip }: Glob,
  written?: string,
): AsyncGenerator<string> {
  const isWanted = globTester(pattern, written);
  const slice = new TimeSlice();
  async function* below(folder: string, levels: number): AsyncGenerator<string> {
    const entries = await readdir(resolve(root, base, folder), { withFileTypes: true }).catch(() => []);
    for (const entry of entries.sort((one, other) => (one.name < other.name ? -1 : 1))) {
      const path = folder + entry.name;
      if (skip.includes(entry.name)) continue;
      if (slice.isOver) await slice.next();
      if (isWanted(path)) yield posix.join(base, path);
      if (levels > 1 && entry.isDirectory()) yield* below(`${path}/`, levels - 1);
    }
  }
  if (depth === 0) yield base;
  else yield* below('', depth ?? Infinity);
}
