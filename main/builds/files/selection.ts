import { posix } from 'node:path';
import picomatch from 'picomatch';
import type { TreeQuery } from '../../../agent/protocol/file-tree.ts';
import { withPlainBrackets } from '../../patterns/globs.ts';
import type { Transfer } from '../../sdk/transfer.ts';
import { isPlainPath } from '../../text/plain-path.ts';
import type { Target } from './ends.ts';

const GLOB_MARK = /[*?[{]/;
const EVERYTHING = '';
export const ANY_DEPTH = 1000;

/** Turns a glob into the query that finds its files. A folder that matches brings all that it holds. */
export function queryFor(pattern: string): TreeQuery {
  const names = posix.normalize(pattern).split('/');
  const firstGlob = names.findIndex((name) => GLOB_MARK.test(name));
  if (firstGlob < 0) return { root: posix.normalize(pattern), wanted: EVERYTHING, depth: 0 };
  const globs = names.slice(firstGlob).filter(Boolean);
  const glob = withPlainBrackets(globs.join('/'));
  const { source } = picomatch.makeRe(glob, { nonegate: true, windows: false, fastpaths: false });
  return {
    root: firstGlob === 0 ? '.' : `${names.slice(0, firstGlob).join('/')}/`,
    wanted: `^(?=.)${orBelow(source)}`,
    depth: glob.includes('**') ? ANY_DEPTH : globs.length - 1,
  };
}

/**
 * The destination of an entry that the query found at `path`. Without `dest`, the entry keeps its whole path if
 * that is a safe relative one.
 */
export function targetOf({ src, dest }: Transfer, { root, wanted }: TreeQuery, path: string): Target {
  const whole = posix.join(root, path).replace(/\/$/, '');
  if (dest === undefined && isPlainPath(whole)) return { place: '.', name: whole };

  const place = dest ?? '.';
  const isRenamed = src.length === 1 && !/(^|\/)\.{0,2}$/.test(place);
  const ownName = posix.basename(root);
  const keepsOwnName = wanted === EVERYTHING && !isRenamed && isPlainPath(ownName);
  return { place, name: keepsOwnName ? posix.join(ownName, path) : path };
}

/** Makes a glob's expression match what lies in a matching folder too. */
export function orBelow(source: string): string {
  return source.replace(/\$$/, '(?:/|$)');
}
