import type { z } from 'zod';
import { clip } from '../text/clip.ts';
import { UserError } from './user-error.ts';

const LISTED_ISSUES = 5;
const LONGEST_PART = 200;

/** Parses what a caller sent, or refuses it in a few lines. `what` names it, such as "The body". */
export function validate<Value>(
  schema: z.ZodType<Value>,
  value: unknown,
  what: string,
  options?: z.core.ParseContextInternal<z.core.$ZodIssue>,
): Value {
  const parsed = schema.safeParse(value, options);
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  const listed = issues.slice(0, LISTED_ISSUES).map(({ path, message }) =>
    [path.join('.'), message]
      .filter(Boolean)
      .map((part) => clip(part, LONGEST_PART))
      .join(': '),
  );
  if (issues.length > listed.length) listed.push(`and ${issues.length - listed.length} more errors`);
  throw new UserError('invalid', `${what} is not valid. ${listed.join('; ')}`);
}
