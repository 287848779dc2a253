import type { ErrorCode, LineCounter, YAMLError } from 'yaml';

/** The message for a parser error. `rest` is the text from the error's position to the end of that line. */
type Wording = string | ((error: YAMLError, rest: string) => string);

const MISALIGNED = 'this line is not aligned with those before it. Check its indentation.';
const NO_COLON = 'expected "name: value" here. Add the colon and a space after it, or check the indentation.';
const QUOTE_IT = 'Put the whole value in quotes.';

const WORDINGS: Record<ErrorCode, Wording> = {
  ALIAS_PROPS: 'an alias cannot have an anchor or a tag of its own. Remove what stands before the "*".',
  BAD_ALIAS: ({ message }) =>
    /^(Alias|Anchor) /.test(message)
      ? `a "*" or "&" begins the name of an anchor. Add the name. If it is text, put it in quotes.`
      : `${message}.`,
  BAD_COLLECTION_TYPE: 'this tag does not fit the value after it. Remove the tag.',
  BAD_DIRECTIVE: 'a line that begins with "%" is an instruction to YAML, and this one is wrong. Remove it.',
  BAD_DQ_ESCAPE: (_error, rest) =>
    `"${rest.slice(0, 2)}" has no meaning inside double quotes. Write the backslash twice, or use single quotes.`,
  BAD_INDENT: ({ message }) =>
    unclosed(message) ??
    (message.startsWith('Block scalar')
      ? 'this line is indented less than the text above it. Indent it as far as the first line.'
      : MISALIGNED),
  BAD_PROP_ORDER: 'an anchor or a tag stands before the "-" or "?". Move it after that sign.',
  BAD_SCALAR_START: (_error, rest) => `a value cannot begin with "${rest.charAt(0)}". ${QUOTE_IT}`,
  BLOCK_AS_IMPLICIT_KEY:
    'this holds ": ", or the next line is indented too far. Quote it, or align that line.',
  BLOCK_IN_FLOW: 'inside brackets or braces, commas separate the items. Add a comma, or quote the value.',
  DUPLICATE_KEY: (_error, rest) =>
    `the key ${JSON.stringify(rest.split(':', 1)[0])} is repeated. Remove or rename one of them.`,
  IMPOSSIBLE: 'this cannot be read as YAML. Check the indentation and the quotes around it.',
  KEY_OVER_1024_CHARS: 'a name has at most 1,024 characters before its colon. If this is a value, quote it.',
  MISSING_CHAR: ({ message }) => unclosed(message) ?? missing(message),
  MULTILINE_IMPLICIT_KEY: NO_COLON,
  MULTIPLE_ANCHORS: 'this value has two anchors. Remove one.',
  MULTIPLE_DOCS: 'a second document begins here. Remove the "---".',
  MULTIPLE_TAGS: `YAML reads each word that begins with "!" as a tag. ${QUOTE_IT}`,
  NON_STRING_KEY: 'a name must be plain text. Put it in quotes.',
  RESOURCE_EXHAUSTION: ({ message }) =>
    message.includes('limit') ? `${message}.` : 'this is nested too deeply to be read.',
  TAB_AS_INDENT: 'a tab is used for indentation. YAML takes only spaces.',
  TAG_RESOLVE_FAILED: `YAML reads a word that begins with "!" as a tag, and cannot apply this one. ${QUOTE_IT}`,
  UNEXPECTED_TOKEN: ({ message }) => {
    if (/scalar header|Not a YAML token/.test(message))
      return `text after "|" or ">" begins on the next line. Move it there, or put the whole value in quotes.`;
    return `this does not belong here. Check the indentation, and the quotes, brackets and commas before it.`;
  },
};

/** The parser has one code for all of these, and only its message tells them apart. */
const MISSING: [RegExp, string][] = [
  [/closing '/, "a single quote is not closed. Add the ', and write one inside the text twice."],
  [/closing "/, 'a double quote is not closed. Add the ", and indent any further lines of the text.'],
  [/^Missing ,/, 'a comma is missing between these items, or a bracket before them is not closed.'],
  [/space after :/, 'a space is missing after the colon.'],
  [/^Comments/, 'a comment needs a space before its "#".'],
  [/^Tags and anchors/, `an anchor or a tag needs a space after it. If this is text, put it in quotes.`],
  [
    /without - indicator/,
    'this is in a list, but has no "- " before it. Add that, or check its indentation.',
  ],
  [/^Block scalars/, 'an empty line at the start of this text has too many spaces. Remove them.'],
  [/^Missing directives/, 'a line that begins with "%" needs a line "---" after it. Add that, or remove it.'],
  [/same line|newline/, 'this must begin on a line of its own.'],
];

function missing(message: string): string {
  return MISSING.find(([pattern]) => pattern.test(message))?.[1] ?? NO_COLON;
}

function unclosed(message: string): string | undefined {
  const closing = /end with a ([\]}])$/.exec(message)?.[1];
  if (closing === undefined) return undefined;
  return `a "${closing === ']' ? '[' : '{'}" before this is not closed. Add the "${closing}", or indent what is inside it.`;
}

/** The parser's errors in plain words, without those that only follow from another. */
export function explainSyntaxErrors(
  errors: readonly YAMLError[],
  text: string,
  lines: LineCounter,
): { offset: number; message: string }[] {
  return withoutFollowOnErrors(errors, lines).map((error) => {
    const [offset] = error.pos;
    const wording = WORDINGS[error.code];
    const [rest = ''] = text.slice(offset, offset + 1000).split('\n', 1);
    return { offset, message: typeof wording === 'string' ? wording : wording(error, rest) };
  });
}

/** One mistake makes the parser report errors in much that follows it, and a tab even in the line before. */
function withoutFollowOnErrors(errors: readonly YAMLError[], lines: LineCounter): YAMLError[] {
  const tabs = errors.filter(({ code }) => code === 'TAB_AS_INDENT');
  const causes =
    tabs.length > 0 ? tabs : errors.filter(({ code }, index) => index === 0 || code !== 'UNEXPECTED_TOKEN');
  const byLine = Map.groupBy(causes, ({ pos }) => lines.linePos(pos[0]).line);
  return [...byLine.values()].flatMap((same) => same.slice(0, 1));
}
