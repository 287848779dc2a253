import { clip } from '../text/clip.ts';
import { messageOf } from './user-error.ts';

type Wording = string | ((source: string) => string);

const escapeIt = (sign: string): string => `or write "\\${sign}" for the character itself`;

/** By the reason that ends V8's message. Its errors have no codes. */
const WORDINGS: [RegExp, Wording][] = [
  [
    /^Unterminated group/,
    (source) => `the "(" that begins "${unclosedIn(source)}" is not closed. Add the ")", ${escapeIt('(')}`,
  ],
  [
    /^Unterminated character class/,
    (source) => `the "[" that begins "${unclosedIn(source)}" is not closed. Add the "]", ${escapeIt('[')}`,
  ],
  [/^Unmatched '\)'/, `a ")" has no "(" before it. Add that, ${escapeIt(')')}`],
  [
    /^Nothing to repeat/,
    'a "*", "+", "?" or "{…}" follows nothing that it can repeat. Write ".*" for any text, or put "\\" before the sign for the character itself',
  ],
  [
    /at end of pattern/,
    'the last backslash has nothing after it. Remove it, or write it twice for the character itself',
  ],
  [/^Range out of order/, 'a range in "[…]" runs backwards. Turn it round, as in [a-z], or put the "-" last'],
  [/^numbers out of order/, 'the numbers in "{…}" run backwards. Put the smaller first, as in {1,3}'],
  [/^Duplicate capture group name/, 'two groups have the same name. Rename one'],
  [
    /^Invalid capture group name|^Invalid Unicode escape/,
    'the name of a group is wrong. Write (?<name>…), with letters, digits and "_", and no digit first',
  ],
  [/^Invalid named/, 'a "\\k" names no group. Write \\k<name> with the name of a group (?<name>…)'],
  [
    /^Invalid group|flag/i,
    (source) =>
      source.includes('(?P<')
        ? 'a named group is written (?<name>…) here. Remove the "P"'
        : `a "(?" begins no known kind of group. Use (?:…), (?<name>…), (?=…) or (?!…), ${escapeIt('(')}`,
  ],
  [/too large|^Too many|^Stack overflow/i, 'there are too many parts. Shorten it'],
];

/** What is wrong with a user's regular expression and what to do, with no full stop. Undefined if it is valid. */
export function regExpError(source: string): string | undefined {
  try {
    new RegExp(source);
    return undefined;
  } catch (error) {
    const reason = messageOf(error).split(': ').at(-1) ?? '';
    const wording =
      WORDINGS.find(([pattern]) => pattern.test(reason))?.[1] ??
      'something cannot be read. Check its brackets and backslashes';
    return `in this regular expression, ${typeof wording === 'string' ? wording : wording(source)}`;
  }
}

/** The text from the last bracket that is left open. */
function unclosedIn(source: string): string {
  const open: number[] = [];
  for (const { 0: sign, index } of source.matchAll(/\\.|[()[\]]/gs)) {
    const isInClass = source[open.at(-1) ?? -1] === '[';
    if (sign === (isInClass ? ']' : ')')) open.pop();
    else if (!isInClass && (sign === '(' || sign === '[')) open.push(index);
  }
  return clip(source.slice(open.at(-1)), 30);
}
