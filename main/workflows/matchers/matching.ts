import { posix } from 'node:path';
import { matchEach, SlowPattern } from '../../../agent/protocol/pattern-limit.ts';
import { type Diagnostic, severities } from '../../model/findings.ts';
import { type Field, FIELDS, type ProblemMatcher } from './problem-matcher.ts';

type Captured = Readonly<Partial<Record<Field, string>>>;
/**
 * The partial matches of a matcher that spans lines. Entry N holds the fields captured so far, if the latest line
 * matched pattern N.
 */
type Partials = readonly (Captured | undefined)[];

interface Compiled {
  readonly matcher: ProblemMatcher;
  readonly expressions: readonly RegExp[];
}

/** The state after a line. It is never changed, since a match may be interrupted and repeated. */
interface Progress {
  readonly partials: readonly (Partials | undefined)[];
  readonly found?: Diagnostic;
}

const START: Progress = { partials: [] };
/** Usual patterns take quadratic time over a long line, such as one of minified code. */
const MAX_LINE_LENGTH = 4096;

/** Runs problem matchers over the lines of one process, within the limit on the time of users' patterns. */
export class Matching {
  private compiled: readonly Compiled[];
  private progress = START;
  private running: Compiled | undefined;

  constructor(
    matchers: readonly ProblemMatcher[],
    private readonly onTooSlow: (owner: string) => void,
  ) {
    this.compiled = matchers.map((matcher) => ({
      matcher,
      expressions: matcher.pattern.map(({ regexp }) => new RegExp(regexp)),
    }));
  }

  /** Gives the diagnostic that each line completes, if any. A matcher that takes too long is dropped. */
  async read(lines: readonly string[]): Promise<(Diagnostic | undefined)[]> {
    const after: Progress[] = [];
    while (after.length < lines.length && this.compiled.length > 0) {
      const from = after.length;
      const indexes = Array.from({ length: lines.length - from }, (_, offset) => from + offset);
      try {
        await matchEach('', indexes, (index) => {
          const before = (index > from && after[index - 1]) || this.progress;
          after[index] = this.advance(before, (lines[index] ?? '').slice(0, MAX_LINE_LENGTH));
        });
        this.progress = after.at(-1) ?? START;
      } catch (error) {
        if (!(error instanceof SlowPattern) || !this.running) throw error;
        this.compiled = this.compiled.filter((each) => each !== this.running);
        this.progress = START;
        this.onTooSlow(this.running.matcher.owner);
      }
    }
    return after.map(({ found }) => found);
  }

  private advance(before: Progress, line: string): Progress {
    let partials: (Partials | undefined)[] = [];
    for (const [index, compiled] of this.compiled.entries()) {
      this.running = compiled;
      const { next, whole } = step(compiled, before.partials[index], line);
      // A match makes every other matcher start afresh.
      if (whole) partials = [];
      partials[index] = next;
      const found = whole && toDiagnostic(compiled.matcher, whole);
      if (found) return { partials, found };
    }
    return { partials };
  }
}

function step(
  { matcher, expressions }: Compiled,
  before: Partials | undefined,
  line: string,
): { next?: Partials; whole?: Captured } {
  const last = expressions.length - 1;
  let next: (Captured | undefined)[] | undefined;
  for (let index = last; index >= 0; index--) {
    const earlier = index === 0 ? undefined : before?.[index - 1];
    const match = (index === 0 || earlier) && expressions[index]?.exec(line);
    const pattern = matcher.pattern[index];
    if (!match || !pattern) continue;
    const captured: Partial<Record<Field, string>> = { ...earlier };
    for (const field of FIELDS) if (pattern[field] !== undefined) captured[field] = match[pattern[field]];
    if (index === last)
      return {
        whole: captured,
        next: pattern.loop ? before?.map((each, at) => (at === last - 1 ? each : undefined)) : undefined,
      };
    (next ??= [])[index] = captured;
  }
  return { next };
}

/** As on GitHub, a match with no message or an unknown severity counts for nothing. */
function toDiagnostic(matcher: ProblemMatcher, captured: Captured): Diagnostic | undefined {
  const named = (captured.severity || matcher.severity || 'error').toLowerCase();
  const severity = severities.find((each) => each === named);
  const [message, code, file] = [captured.message?.trim(), captured.code?.trim(), captured.file?.trim()];
  if (!severity || !message) return undefined;
  return {
    severity,
    message: code ? `${message} [${code}]` : message,
    file: file ? resolveFrom(captured.fromPath || matcher.fromPath, file) : undefined,
    line: numberIn(captured.line),
    column: numberIn(captured.column),
  };
}

/** `fromPath` names a file, such as a project's, from whose folder a relative path starts. */
function resolveFrom(fromPath: string | undefined, file: string): string {
  if (!fromPath || /^([/\\]|[a-z]:[/\\])/i.test(file)) return file;
  return posix.join(posix.dirname(fromPath.replaceAll('\\', '/')), file);
}

function numberIn(text = ''): number | undefined {
  return /^\d+$/.test(text) ? Number(text) : undefined;
}
