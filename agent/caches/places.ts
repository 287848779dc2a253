import { existsSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { find } from '../files/find.ts';
import type { FileSearch } from '../protocol/file-search.ts';
import { isWithin, pathInside } from '../protocol/path-inside.ts';

/**
 * The absolute form of a path inside `folder`. A commit can put a link on the way there, and the agent follows it
 * even for a build that a container confines, so the way is checked.
 */
export function placeIn(folder: string, path: string): string {
  const place = resolve(folder, path);
  if (pathInside(folder, place)) {
    let parent = dirname(place);
    while (parent !== folder && !existsSync(parent)) parent = dirname(parent);
    if (parent === folder || isWithin(realpathSync(folder), realpathSync(parent))) return place;
  }
  throw new Error(`${path} leads out of the working folder`);
}

/** Gives the paths that match, without those that lie inside another match. */
export async function outermostMatches(folder: string, search: FileSearch): Promise<string[]> {
  const paths: string[] = [];
  for await (const { path } of find(folder, search)) paths.push(path);
  const all = new Set(paths);
  const isNested = (path: string): boolean =>
    [...path.matchAll(/\//g)].some(({ index }) => all.has(path.slice(0, index)));
  return paths.filter((path) => !isNested(path));
}
