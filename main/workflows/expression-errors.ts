import { wellKnownFunctions } from '@actions/expressions';
import { noSuch } from '../errors/nearest-name.ts';
import { clip } from '../text/clip.ts';

/** What an expression may name where it stands. */
export interface ExpressionPlace {
  readonly contexts: readonly string[];
  /** Besides those that every expression has. */
  readonly functions: readonly string[];
}

/** `name` is what the library's message quotes. */
type Wording = string | ((name: string, place: ExpressionPlace) => string);

export const CONTEXTS = 'github env vars job jobs steps runner secrets strategy matrix needs inputs'.split(
  ' ',
);

const STATUS_FUNCTIONS = ['success', 'failure', 'cancelled', 'always'];
const CALLS: Readonly<Record<string, string>> = {
  contains: 'contains(text, part)',
  startswith: 'startsWith(text, start)',
  endswith: 'endsWith(text, end)',
  format: "format('{0}', value, …)",
  join: 'join(list) or join(list, separator)',
  tojson: 'toJSON(value)',
  fromjson: 'fromJSON(text)',
  hashfiles: 'hashFiles(pattern, …)',
  case: 'case(condition, value, …, default)',
};

/** By the messages of GitHub's library, which gives most of its errors no code. */
const WORDINGS: [RegExp, Wording][] = [
  [/^Unrecognized named-value: '(.*)'/s, unknownContext],
  [/^Unrecognized function: '(.*)'/s, unknownFunction],
  [
    /^(?:Too few|Too many|Even number of) parameters.*: '(.*)'/s,
    (name) =>
      `"${name}" is given the wrong number of arguments. Write ${CALLS[name.toLowerCase()] ?? `${name}()`}.`,
  ],
  [/^Unexpected symbol: '"/, 'text in an expression takes single quotes. Write \'text\', not "text".'],
  [/^Unexpected symbol: ''/, "a single quote in the expression is not closed. Add the '."],
  [
    /^Unexpected symbol: '([=&|])(?:'| )/,
    (sign) => `an expression has no operator "${sign}". Write "${sign}${sign}".`,
  ],
  [
    /^Unexpected end of expression|^Unexpected symbol: 'EOF'/,
    'the expression ends too soon. Add what is missing at its end, or remove the last sign.',
  ],
  [
    /^Unexpected symbol: '(.*?)'(?:\. Located|$)/s,
    (symbol) =>
      `"${symbol}" does not belong at this point of the expression. Check the operators and commas around it, and put text in single quotes.`,
  ],
  [/max expression depth/, 'the expression is nested deeper than the limit of 50 levels. Simplify it.'],
  [
    /ExceededMaxLength|max expression length/,
    'the expression is longer than the limit of 21,000 characters. Move long text into "env".',
  ],
  [/case predicate/, 'a condition of "case" is neither true nor false. Compare the value, as in x == 1.'],
  [/empty input$/, 'fromJSON was given empty text. Check that the output or variable is set.'],
  [/Error parsing JSON/, 'fromJSON was given text that is not JSON. Print the value to check it.'],
  [
    /format string references more/,
    'the text of "format" has a {number} with no argument. Add the argument. The first is {0}.',
  ],
  [
    /format string is invalid/,
    'the text of "format" has a brace that is not part of a {number}. Write such a brace twice.',
  ],
];

/** An error of GitHub's expression library in plain words. Undefined if the message is not one of its own. */
export function explainExpressionError(
  message: string,
  expressions: readonly string[],
  place: ExpressionPlace,
): string | undefined {
  const isSyntax = /^Unexpected (end of expression|symbol: 'EOF')/.test(message);
  const bracket = isSyntax ? expressions.map(unclosedBracket).find(Boolean) : undefined;
  if (bracket) return bracket;
  for (const [pattern, wording] of WORDINGS) {
    const match = pattern.exec(message);
    if (match) return typeof wording === 'string' ? wording : wording(clip(match[1] ?? '', 60), place);
  }
  return undefined;
}

function unknownContext(name: string, { contexts }: ExpressionPlace): string {
  if (CONTEXTS.includes(name.toLowerCase()))
    return `the context "${name}" cannot be used here. This place has only ${contexts.join(', ')}.`;
  return `${noSuch('context', name, contexts)} If it is text, put it in single quotes.`;
}

function unknownFunction(name: string, { functions }: ExpressionPlace): string {
  if (STATUS_FUNCTIONS.includes(name.toLowerCase()))
    return `${name}() cannot be used here. Use it in an "if".`;
  if (name.toLowerCase() === 'hashfiles') return `${name}() cannot be used here. Use it in a step.`;
  const everywhere = Object.values(wellKnownFunctions).map((each) => each.name);
  return noSuch('function', name, [...everywhere, ...functions]);
}

function unclosedBracket(expression: string): string | undefined {
  const open: number[] = [];
  for (const { 0: sign, index } of expression.matchAll(/'[^']*'|[()[\]]/g)) {
    if (sign === '(' || sign === '[') open.push(index);
    else if (sign === ')' || sign === ']') open.pop();
  }
  if (open.length === 0) return undefined;
  const rest = clip(expression.slice(open.at(-1)).trim(), 30);
  const [opening, closing] = rest.startsWith('(') ? '()' : '[]';
  return `the "${opening}" that begins "${rest}" is not closed. Add the "${closing}".`;
}
