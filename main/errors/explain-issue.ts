import type { z } from 'zod';
import { clip } from '../text/clip.ts';
import { withoutPasswords } from '../text/passwords.ts';
import { suggest } from './nearest-name.ts';

type Issue = z.core.$ZodRawIssue;

const KINDS: Record<string, string> = {
  string: 'text',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a mapping of options',
  record: 'a mapping of names',
};

const FORMATS: Record<string, string> = {
  url: 'a URL, such as https://example.org',
  email: 'a mail address',
  datetime: 'a time, such as 2030-01-31T14:00:00Z',
  date: 'a date, such as 2030-01-31',
  base64: 'text in Base64',
};

const LISTED_KEYS = 3;
/** More text is read than is shown, so that a password is still masked if the message cuts it short. */
const LONGEST_READ = 5000;

/**
 * Writes the message for an issue whose schema gives none, in place of zod's own. Pass it as the `error` of a parse.
 */
export function explainIssue(issue: Issue): string {
  const key = issue.path?.at(-1);
  if (issue.input === undefined && key !== undefined) return `${JSON.stringify(key)} is missing. Add it`;
  switch (issue.code) {
    case 'invalid_type':
      return `expected ${KINDS[issue.expected] ?? `a ${issue.expected}`}${butFound(issue.input)}`;
    case 'invalid_value':
      return notAmong(issue.input, issue.values);
    case 'too_small':
      if (issue.minimum === 1 && issue.origin === 'string') return 'expected some text, but it is empty';
      return `expected ${issue.inclusive === false ? 'more than' : 'at least'} ${amount(issue.minimum, issue.origin)}`;
    case 'too_big':
      return `expected ${issue.inclusive === false ? 'less than' : 'at most'} ${amount(issue.maximum, issue.origin)}`;
    case 'not_multiple_of':
      return `expected a multiple of ${issue.divisor}`;
    case 'invalid_format':
      return `expected ${FORMATS[issue.format] ?? 'text of another form'}`;
    case 'unrecognized_keys':
      return unknownKeys(issue.keys);
    case 'invalid_key':
      return issue.issues[0]?.message ?? 'this name is not allowed';
    case 'invalid_union':
    case 'invalid_element':
    case 'custom':
      return `${describeValue(issue.input)} is not allowed here`;
  }
}

/** A value in a few words, with no password. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return 'nothing';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a mapping';
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'string') return `a ${typeof value}`;
  return withoutPasswords(JSON.stringify(value.slice(0, LONGEST_READ))).slice(0, 60);
}

/** Text that was to be a number reaches the check as NaN, which nobody typed. */
function butFound(value: unknown): string {
  return Number.isNaN(value) ? '' : `, but found ${describeValue(value)}`;
}

function notAmong(value: unknown, allowed: readonly unknown[]): string {
  if (allowed.length === 1) return `expected ${describeValue(allowed[0])}${butFound(value)}`;
  const typed = typeof value === 'string' ? value : '';
  return `${describeValue(value)} is not allowed here. ${suggest(typed, allowed.map(String))}`;
}

function amount(count: number | bigint, origin: string): string {
  const unit = { string: 'character', array: 'item' }[origin];
  return count.toLocaleString('en') + (unit ? ` ${unit}${count === 1 ? '' : 's'}` : '');
}

function unknownKeys(keys: string[]): string {
  const listed = keys.slice(0, LISTED_KEYS).map((key) => JSON.stringify(clip(key, 40)));
  if (keys.length > LISTED_KEYS) listed.push(`${(keys.length - LISTED_KEYS).toLocaleString('en')} more`);
  return `there is no field ${new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(listed)}`;
}
