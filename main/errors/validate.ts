import type { z } from 'zod';
import { clip } from '../text/clip.ts';
import { explainIssue } from './explain-issue.ts';
import { asSentence, UserError } from './user-error.ts';

const LISTED_ISSUES = 5;
const LONGEST_PART = 200;

/** What the messages call a value and its parts, such as "request" and "field". */
interface Nouns {
  readonly whole: string;
  readonly part: string;
}

/** Parses what a caller sent. If it is invalid, the error is a few sentences that a form can show as they are. */
export function validate<Value>(
  schema: z.ZodType<Value>,
  value: unknown,
  nouns: Nouns,
  options?: z.core.ParseContextInternal<z.core.$ZodIssue>,
): Value {
  const parsed = schema.safeParse(value, { ...options, error: explainIssue });
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  const listed = issues.slice(0, LISTED_ISSUES).map((issue) => sentenceFor(issue, nouns));
  if (issues.length > listed.length) listed.push(`There are ${issues.length - listed.length} more errors.`);
  throw new UserError('invalid', listed.join(' '));
}

function sentenceFor({ path, message }: z.core.$ZodIssue, { whole, part }: Nouns): string {
  const subject = path.length > 0 ? `the ${part} "${clip(path.join('.'), LONGEST_PART)}"` : `the ${whole}`;
  const text = clip(message, LONGEST_PART).replace(/(?<![.?])$/, '.');
  if (text.endsWith(' is missing. Add it.')) return asSentence(`${subject} is missing.`);
  if (text.startsWith('expected some text')) return asSentence(`${subject} is empty. Fill it in.`);
  const expected = /^expected (?!no )(.*)$/s.exec(text)?.[1];
  return expected
    ? asSentence(`${subject} must be ${expected.replace(', but found ', ', not ')}`)
    : `In ${subject}, ${text}`;
}
