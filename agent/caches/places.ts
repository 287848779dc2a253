import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { find } from '../files/find.ts';
import type { FileSearch } from '../protocol/file-search.ts';

/** The way from a folder to a path in it, or undefined if the path lies outside. */
export function wayInside(folder: string, path: string): string | undefined {
  const way = relative(folder, path);
  return way.split(sep)[0] === '..' || isAbsolute(way) ? undefined : way;
}

/**
 * The absolute form of a path inside `folder`. A commit can put a link on the way there, and the agent follows it
 * even for a build that a container confines, so the way is checked.
 */
export function placeIn(folder: string, path: string): string {
  const place = resolve(folder, path);
  if (wayInside(folder, place)) {
    let parent = dirname(place);
    while (parent !== folder && !existsSync(parent)) parent = dirname(parent);
    if (parent === folder || wayInside(realpathSync(folder), realpathSync(parent)) !== undefined)
      return place;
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
