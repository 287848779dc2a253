import type { Diagnostic } from '../model/findings.ts';
import type { Line } from '../sdk/step.ts';

const MAX_REMEMBERED_ERRORS = 10_000;

const FILE = String.raw`(?<file>(?:/?[A-Za-z]:)?[^:\s][^:]*)`;
const PLACE = String.raw`${FILE}:(?<line>\d+)(?::(?<column>\d+))?`;
const SEVERITY = '(?:fatal )?(?<severity>error|warning)';
const MESSAGE = '(?<message>.+)';

const FORMS = [
  // gcc, clang, javac, tsc with --pretty, and rustc's short form
  String.raw`${PLACE}(?::| -) ${SEVERITY}(?:\[\w+\])?:? ${MESSAGE}`,
  // tsc, about a whole project
  String.raw`(?<severity>error) (?<message>TS\d+: .+)`,
  // MSVC and tsc. MSBuild puts the project's number first.
  String.raw`\s*(?:\d+>)?${FILE}\((?<line>\d+)(?:,(?<column>\d+))?\) ?: ${SEVERITY}:? ${MESSAGE}`,
  // Maven
  String.raw`\[(?<severity>ERROR|WARNING)\] ${FILE}:\[(?<line>\d+)(?:,(?<column>\d+))?\] ${MESSAGE}`,
  // Go, which has only errors
  String.raw`(?:vet: )?(?=\S+\.go:)${PLACE}: ${MESSAGE}`,
  // Linkers and compiler drivers
  String.raw`(?:\S+: )?${FILE}:(?:(?<line>\d+)|\(\.[^)]*\)): (?<message>undefined reference .+)`,
  String.raw`[^:\s]+ ?: ${SEVERITY}(?::|(?= [A-Z]+\d+:)) ${MESSAGE}`,
].map((form) => new RegExp(`^${form}$`));

// rustc gives the place on the next line.
const RUST_HEADLINE = /^(?<severity>error|warning)(?:\[\w+\])?: (?<message>.+)$/;
const RUST_PLACE = new RegExp(`^ +--> ${PLACE}$`);

/** Buildbot's default pattern for warnings. */
const WARNING = /warning[: ]/;
/** Lines that only count warnings, or quote the source. */
const ABOUT_WARNINGS = /\d warnings? (?:generated|emitted)|generated \d+ warning|^ *(?:\d+ +)?\| /;
/** javac and tsc quote the source with no margin, and mark it on the next line. */
const MARKER = /^\s*[~^]+\s*$/;
const ABOUT_ERRORS = /^error: (?:could not compile|aborting due to)/;

type Fields = Record<string, string | undefined>;

/** Finds compilers' errors and warnings. Where lines come with `isMatch`, that alone says which are warnings. */
export class CompilerParser {
  /** Lines that the next one of their stream may explain. */
  private readonly held = new Map<Line['stream'], { line: Line; headline?: Fields }>();
  /** Maven and MSBuild print each error again at the end. */
  private readonly errors = new Set<string>();

  constructor(private readonly add: (diagnostic: Diagnostic, line: string) => void) {}

  read(line: Line): void {
    const { text, stream } = line;
    const held = this.held.get(stream);
    this.held.delete(stream);
    if (held?.headline) this.judge(held.line, { ...held.headline, ...RUST_PLACE.exec(text)?.groups });
    else if (held && !MARKER.test(text)) this.judge(held.line, undefined);

    const headline = RUST_HEADLINE.exec(text)?.groups;
    const fields = headline ?? fieldsOf(text);
    const mayBeQuoted = !fields && line.isMatch === undefined && WARNING.test(text);
    if (headline || mayBeQuoted) this.held.set(stream, { line, headline });
    else this.judge(line, fields);
  }

  end(): void {
    for (const { line, headline } of this.held.values()) this.judge(line, headline);
    this.held.clear();
  }

  private judge({ text, row, isMatch }: Line, fields: Fields | undefined): void {
    const stated = fields && (fields.severity?.toLowerCase() ?? 'error');
    const isWarning =
      isMatch ??
      (stated !== 'error' && (stated === 'warning' || WARNING.test(text)) && !ABOUT_WARNINGS.test(text));
    if (!isWarning && (stated !== 'error' || ABOUT_ERRORS.test(text))) return;

    const { file, line, column, message = text } = fields ?? {};
    // javac gives no column, so different errors on one line can read alike.
    const isFromJavac = file?.endsWith('.java') && !text.startsWith('[');
    if (!isWarning && !isFromJavac && this.isRepeated([file, line, column, message].join(':'))) return;
    const place = { file, line: Number(line) || undefined, column: Number(column) || undefined };
    this.add({ severity: isWarning ? 'warning' : 'error', message, ...place, row }, text);
  }

  private isRepeated(error: string): boolean {
    if (this.errors.has(error)) return true;
    if (this.errors.size < MAX_REMEMBERED_ERRORS) this.errors.add(error);
    return false;
  }
}

function fieldsOf(text: string): Fields | undefined {
  if (!text.includes(':')) return undefined;
  for (const form of FORMS) {
    const fields = form.exec(text)?.groups;
    if (fields) return fields;
  }
  return undefined;
}
