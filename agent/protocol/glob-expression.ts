import { PatternLimit } from './pattern-limit.ts';

/** So many steps of backtracking take some tens of milliseconds at the very worst. */
export const QUICK_STEPS = 5_000_000;

/** What picomatch writes for the start or the end of a name. Only one side can match at any place. */
const BOUNDARY = /\(\?:\^\|\\\/\)|\(\?:\\\/\|\$\)/g;

/**
 * Bounds the steps that a regular expression made from a glob takes on a path of some length. In such an
 * expression a `*` repeats a single character, and only a `+` can repeat a choice.
 */
export function worstCaseOf(source: string): (length: number) => number {
  const signs = source.replace(BOUNDARY, '').replace(/\\./gs, '');
  if (signs.includes('+')) return () => Infinity;
  const stars = signs.split('*').length - 1;
  const choices = signs.split(/\||(?<![(*])\?/).length - 1;
  return (length) => {
    let steps = 2 ** choices;
    // The number of ways to share the path out among the stars.
    for (let star = 1; star <= stars; star++) steps *= (length + star) / star;
    return steps + source.length;
  };
}

/** Tests paths against a glob's regular expression. Nearly every glob is too simple to need the time limit. */
export function globTester(source: string, glob = source): (path: string) => boolean {
  const expression = new RegExp(source);
  const worstCase = worstCaseOf(source);
  return (path) =>
    worstCase(path.length) <= QUICK_STEPS
      ? expression.test(path)
      : new PatternLimit(glob).run(() => expression.test(path));
}
