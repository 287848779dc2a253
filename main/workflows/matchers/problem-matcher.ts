import { z } from 'zod';
import { explainIssue } from '../../errors/explain-issue.ts';
import { regExpError } from '../../errors/regexp-error.ts';
import { UserError } from '../../errors/user-error.ts';

/** What a pattern can capture. Each is the number of one of its groups. */
export const FIELDS = ['file', 'fromPath', 'line', 'column', 'severity', 'code', 'message'] as const;
export type Field = (typeof FIELDS)[number];

const MAX_PATTERNS = 20;
const MAX_PATTERN_LENGTH = 4096;
/** The limit on the length of all of a job's matchers together, as JSON. */
const MAX_LENGTH = 128 * 1024;

const group = z.int().min(0).optional();
const pattern = z.object({
  regexp: z.string().max(MAX_PATTERN_LENGTH),
  ...{ file: group, fromPath: group, line: group, column: group },
  ...{ severity: group, code: group, message: group },
  loop: z.boolean().optional(),
});

const problemMatcher = z.object({
  owner: z.string().min(1).max(200),
  severity: z
    .string()
    .regex(/^(error|warning|notice|)$/i, 'It must be "error", "warning" or "notice"')
    .optional(),
  fromPath: z.string().optional(),
  pattern: z.array(pattern).min(1).max(MAX_PATTERNS),
});

/** Finds diagnostics in output, in GitHub's format. Its patterns match lines that follow each other. */
export type ProblemMatcher = z.infer<typeof problemMatcher>;

/** Checks the list `problemMatcher` of a file, as GitHub's runner does. */
export function readMatchers(file: string, written: unknown): ProblemMatcher[] {
  const { data, error } = z.array(problemMatcher).safeParse(written, { error: explainIssue });
  const [issue] = error?.issues ?? [];
  if (!data)
    throw new UserError('failed', `In ${file}, problemMatcher.${issue?.path.join('.')}: ${issue?.message}.`);
  for (const matcher of data) {
    const problem = errorIn(matcher);
    if (problem) throw new UserError('failed', `In ${file}, the matcher "${matcher.owner}" ${problem}.`);
  }
  return data;
}

/** The newest matcher is tried first, and replaces any of the same owner. */
export function withMatchers(
  present: readonly ProblemMatcher[],
  added: readonly ProblemMatcher[],
): ProblemMatcher[] {
  const owners = added.map(({ owner }) => owner);
  const all = [...added, ...withoutMatchers(present, owners)];
  if (JSON.stringify(all).length > MAX_LENGTH)
    throw new UserError('failed', "The job's problem matchers are larger than the limit of 128 KiB in all.");
  return all;
}

export function withoutMatchers(
  present: readonly ProblemMatcher[],
  owners: readonly string[],
): ProblemMatcher[] {
  const unwanted = new Set(owners.map((owner) => owner.toLowerCase()));
  return present.filter(({ owner }) => !unwanted.has(owner.toLowerCase()));
}

function errorIn({ pattern: patterns }: ProblemMatcher): string | undefined {
  for (const [index, { regexp, loop, message }] of patterns.entries()) {
    if (loop && (index === 0 || index < patterns.length - 1 || message === undefined))
      return 'may have "loop" only in the last of several patterns, which must set "message"';
    const error = regExpError(regexp);
    if (error) return `has a wrong pattern: ${error}`;
  }
  const setters = (field: Field): number => patterns.filter((each) => each[field] !== undefined).length;
  const twice = FIELDS.find((field) => setters(field) > 1);
  if (twice) return `sets "${twice}" twice`;
  return setters('message') === 0 ? 'has no pattern that sets "message"' : undefined;
}
