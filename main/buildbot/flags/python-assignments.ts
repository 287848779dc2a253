export type Literal = string | number | boolean | null | Literal[];

export interface Assignment {
  readonly line: number;
  /** Undefined if the value is known only by running the program. */
  readonly value: Literal | undefined;
}

const STRING = String.raw`[uUbBrR]{0,2}(?:"""(?:\\[^]|[^\\])*?"""|'''(?:\\[^]|[^\\])*?'''|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*')`;
const TOKEN = new RegExp(String.raw`${STRING}|#.*|\\\n|\w+|[-+*/%|&=!<>]?=|[ \t]+|[^]`, 'g');
const WHOLE_STRING = new RegExp(`^${STRING}$`);
const CONSTANTS = new Map<string, Literal>([
  ['True', true],
  ['False', false],
  ['None', null],
]);
const ESCAPES: Record<string, string> = { '\n': '', '\\': '\\', "'": "'", '"': '"', n: '\n', t: '\t' };

/** Reads the `name = value` statements of a Python file without running it. The last one of a name wins. */
export function readAssignments(source: string): Map<string, Assignment> {
  const assignments = new Map<string, Assignment>();
  for (const { line, isIndented, tokens } of statementsOf(source)) {
    const [, operator, ...value] = tokens;
    const isPlain = !isIndented && operator === '=' && !value.includes('=');
    for (const name of targetsOf(tokens))
      assignments.set(name, { line, value: isPlain ? literalOf(value) : undefined });
  }
  return assignments;
}

/** The names that stand before "=" or "+=", outside brackets. */
function targetsOf(tokens: string[]): string[] {
  let depth = 0;
  return tokens.filter((token, index) => {
    depth += nestingOf(token);
    return depth === 0 && /^[-+*/%|&]?=$/.test(tokens[index + 1] ?? '');
  });
}

function* statementsOf(source: string): Generator<{ line: number; isIndented: boolean; tokens: string[] }> {
  let [line, depth] = [1, 0];
  let statement = { line, isIndented: false, tokens: [] as string[] };
  for (const [token] of `${source}\n`.matchAll(TOKEN)) {
    line += token.split('\n').length - 1;
    depth = Math.max(depth + nestingOf(token), 0);
    if (token === '\n' && depth === 0) {
      yield statement;
      statement = { line, isIndented: false, tokens: [] };
    } else if (/^[\s#]|^\\\n/.test(token)) statement.isIndented ||= statement.tokens.length === 0;
    else statement.tokens.push(token);
  }
  yield statement;
}

function nestingOf(token: string): number {
  return Number(/^[[({]$/.test(token)) - Number(/^[\])}]$/.test(token));
}

function literalOf(tokens: string[]): Literal | undefined {
  const brackets = `${tokens[0] ?? ''}${tokens.at(-1) ?? ''}`;
  if (brackets !== '[]' && brackets !== '()') return scalarOf(tokens);
  const inner = tokens.slice(1, -1);
  if (brackets === '()' && inner.length > 0 && !inner.includes(',')) return scalarOf(inner);

  const groups: string[][] = [[]];
  for (const token of inner) {
    if (token === ',') groups.push([]);
    else groups.at(-1)?.push(token);
  }
  const items = groups.filter((group) => group.length > 0).map(scalarOf);
  return items.every((item) => item !== undefined) ? items : undefined;
}

function scalarOf(tokens: string[]): Literal | undefined {
  const [first = ''] = tokens;
  if (tokens.length > 0 && tokens.every((token) => WHOLE_STRING.test(token)))
    return tokens.map(unquote).join('');
  if (tokens.length !== 1) return undefined;
  return /^\d+$/.test(first) ? Number(first) : CONSTANTS.get(first);
}

function unquote(token: string): string {
  const [, marks = '', , body = ''] = /^(\w*)("""|'''|"|')([^]*)\2$/.exec(token) ?? [];
  if (/r/i.test(marks)) return body;
  return body.replace(/\\(x[\da-f]{2}|u[\da-f]{4}|[^])/gi, (whole, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? whole),
  );
}
