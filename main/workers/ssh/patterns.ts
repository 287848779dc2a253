import { fitsWildcards } from '../../patterns/wildcards.ts';

/** OpenSSH's pattern lists: `*` and `?` are wildcards, and one matching `!pattern` overrules the rest. */
export function matchesPatterns(patterns: readonly string[], name: string): boolean {
  const matching = patterns.filter((pattern) => fitsWildcards(pattern.replace(/^!/, ''), name));
  return matching.length > 0 && !matching.some((pattern) => pattern.startsWith('!'));
}
