import type { Scalar } from './values.ts';

/** A program and its arguments on one line, quoted only where `splitWords` needs it. */
export function joinWords(words: readonly Scalar[]): string {
  return words
    .map(String)
    .map((word) => (/^[^\s'"]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`))
    .join(' ');
}

/** Splits a command line. Only quotes are special, so that a Windows path needs no escapes. */
export function splitWords(line: string): string[] {
  const words = line.match(/(?:[^\s'"]+|'[^']*'?|"[^"]*"?)+/g) ?? [];
  return words.map((word) => word.replace(/'([^']*)'?|"([^"]*)"?/g, '$1$2'));
}

export function hasOpenQuote(line: string): boolean {
  return /['"]/.test(line.replace(/'[^']*'|"[^"]*"/g, ''));
}
