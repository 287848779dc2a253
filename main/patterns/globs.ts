import { posix } from 'node:path';
import picomatch from 'picomatch';
import type { FileSearch, Glob } from '../../agent/protocol/file-search.ts';
import { QUICK_STEPS, worstCaseOf } from '../../agent/protocol/glob-expression.ts';
import { PatternLimit, SlowPattern } from '../../agent/protocol/pattern-limit.ts';

/** These folders are large and hold third-party files, so they are searched only by a glob that names them. */
const SKIPPED_FOLDERS = ['.git', 'node_modules'];

/** picomatch takes quadratic time to read some globs. */
const MAX_GLOB_LENGTH = 4096;

/** With more names than this, even a simple glob can exceed its time limit. */
const MANY_NAMES = 10_000;

export function requireShortGlob(glob: string): void {
  if (glob.length > MAX_GLOB_LENGTH)
    throw new SlowPattern(glob, 'Split it: a glob may have 4,096 characters.');
}

/**
 * Escapes parentheses, bars and quotes. picomatch gives them a special meaning, but they occur in paths such as
 * `app/(shop)`.
 */
export function withPlainBrackets(glob: string): string {
  requireShortGlob(glob);
  return glob.replace(/(?<!\\)[()|"]/g, '\\$&');
}

/** Whether one of the names matches. It throws `SlowPattern` rather than hold the thread. */
export type Matcher = (names: string | readonly string[]) => boolean;

/** Compiled matchers are cached, since a push may bring a thousand changes that are all tested against one list. */
const matchers = new WeakMap<readonly string[], Matcher>();

/** Matches what any plain glob matches and no "!" glob does. With only "!" globs, all else matches. */
export function matcher(patterns: readonly string[]): Matcher {
  const made = matchers.get(patterns) ?? compile(patterns);
  matchers.set(patterns, made);
  return made;
}

function compile(patterns: readonly string[]): Matcher {
  const globs = patterns.map(withPlainBrackets);
  const excluded = globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  const included = globs.filter((glob) => !glob.startsWith('!'));
  const isMatch = picomatch(included.length > 0 ? included : '**', { dot: true, ignore: excluded });
  return limited(patterns.join(', '), [...included, ...excluded], isMatch);
}

/** Matches what one glob matches, which may be a "!" glob. */
export function singleMatcher(pattern: string): Matcher {
  const glob = withPlainBrackets(pattern);
  return limited(pattern, [glob], picomatch(glob, { dot: true }));
}

function limited(pattern: string, globs: readonly string[], isMatch: (name: string) => boolean): Matcher {
  const worstCases = globs.map((glob) => worstCaseOf(sourceOf(glob)));
  return (given) => {
    const names = typeof given === 'string' ? [given] : given;
    const longest = names.reduce((most, { length }) => Math.max(most, length), 0);
    const steps = names.length * worstCases.reduce((sum, worstCase) => sum + worstCase(longest), 0);
    let at = 0;
    const search = (): boolean => {
      for (; at < names.length; at++) if (isMatch(names[at] ?? '')) return true;
      return false;
    };
    if (steps <= QUICK_STEPS) return search();
    return limitInThisTurn(pattern).run(search, names.length > MANY_NAMES ? tooMany(names) : undefined);
  };
}

function tooMany({ length }: readonly string[]): string {
  return `It was tried on ${length.toLocaleString('en')} files at once. If so many are rare, the pattern need not change.`;
}

const limits = new Map<string, PatternLimit>();

/** One poll may bring many changes at once, and a slow pattern must not get its time anew for each. */
function limitInThisTurn(pattern: string): PatternLimit {
  if (limits.size === 0) setImmediate(() => limits.clear());
  const limit = limits.get(pattern) ?? new PatternLimit(pattern);
  limits.set(pattern, limit);
  return limit;
}

/** Prepares globs for a worker. One that begins with `!` leaves out what it matches. */
export function toFileSearch(globs: readonly string[]): FileSearch {
  const scans = globs.filter(Boolean).map((glob) => picomatch.scan(withPlainBrackets(glob)));
  return {
    written: globs.join(', '),
    include: scans.filter(({ negated }) => !negated).map(toGlob),
    exclude: scans.filter(({ negated }) => negated).map(({ input }) => sourceOf(input.slice(1))),
  };
}

function toGlob({ base, glob }: { base: string; glob: string }): Glob {
  const words = glob.split(/[/{},()|]/);
  return {
    base: posix.normalize(base.replace(/\\(.)/g, '$1')),
    pattern: glob && sourceOf(glob),
    depth: glob.includes('**') ? null : glob.split('/').filter(Boolean).length,
    skip: SKIPPED_FOLDERS.filter((name) => !words.includes(name)),
  };
}

function sourceOf(glob: string): string {
  return picomatch.makeRe(glob, { dot: true, windows: false }).source;
}
