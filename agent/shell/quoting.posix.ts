/** Stands for a value in a script. No script can hold this character itself. */
export const HOLE = '\0';

/** How the shell reads one place in a script. In `verbatim` text it expands nothing, and offers no way out. */
export type Quoting = 'bare' | 'single' | 'double' | 'arithmetic' | 'verbatim';

interface Context {
  quoting: Quoting;
  closer?: RegExp;
  /** What can open inside it. The first match wins. */
  openers: readonly Opener[];
  holdsCommands?: true;
}

type Opener = readonly [RegExp, ContextName];
type ContextName =
  | 'script'
  | 'subshell'
  | 'backticks'
  | 'case'
  | 'comment'
  | 'single'
  | 'double'
  | 'parameter'
  | 'quotedParameter'
  | 'arithmetic'
  | 'arithmeticGroup'
  | 'document';

const SUBSTITUTIONS: Opener[] = [
  [/\$\(\(/y, 'arithmetic'],
  [/\$\(/y, 'subshell'],
  [/`/y, 'backticks'],
];
const IN_QUOTES: Opener[] = [...SUBSTITUTIONS, [/\$\{/y, 'quotedParameter']];
const IN_WORDS: Opener[] = [...SUBSTITUTIONS, [/\$\{/y, 'parameter'], [/'/y, 'single'], [/"/y, 'double']];
const IN_ARITHMETIC: Opener[] = [...SUBSTITUTIONS, [/\(/y, 'arithmeticGroup']];
const IN_COMMANDS: Opener[] = [
  ...IN_WORDS,
  [/\(/y, 'subshell'],
  [/#(?<=(?:^|(?<!\\)[\s;&|(])#)/y, 'comment'],
  // A pattern in a `case` ends with a bracket that closes nothing.
  [/case(?=\s)(?<=(?:^|[\n;&|(){]|\b(?:then|else|do)\s)\s*case)/y, 'case'],
];

const CONTEXTS: Record<ContextName, Context> = {
  script: { quoting: 'bare', openers: IN_COMMANDS, holdsCommands: true },
  subshell: { quoting: 'bare', closer: /\)/y, openers: IN_COMMANDS, holdsCommands: true },
  backticks: { quoting: 'bare', closer: /`/y, openers: IN_COMMANDS, holdsCommands: true },
  case: { quoting: 'bare', closer: /esac\b(?<=[\n;]\s*esac)/y, openers: IN_COMMANDS, holdsCommands: true },
  comment: { quoting: 'single', closer: /(?=\n)/y, openers: [] },
  single: { quoting: 'single', closer: /'/y, openers: [] },
  double: { quoting: 'double', closer: /"/y, openers: IN_QUOTES },
  parameter: { quoting: 'bare', closer: /\}/y, openers: IN_WORDS },
  quotedParameter: { quoting: 'bare', closer: /\}/y, openers: [...IN_QUOTES, [/"/y, 'double']] },
  arithmetic: { quoting: 'arithmetic', closer: /\)\)/y, openers: IN_ARITHMETIC },
  arithmeticGroup: { quoting: 'arithmetic', closer: /\)/y, openers: IN_ARITHMETIC },
  document: { quoting: 'double', openers: IN_QUOTES },
};

const ESCAPE = /\\[^\0]|\$\$|<<</y;
const HERE_DOCUMENT = /<<(-?)[ \t]*((?:'[^'\0]*'|"[^"\0]*"|[^\s;&|<>()'"\0])+)/y;

interface HereDocument {
  delimiter: string;
  indented: boolean;
  verbatim: boolean;
}

/** The quoting at each `HOLE` of a script, in order. */
export function quotingOfHoles(script: string): Quoting[] {
  return new Scanner(script).scan(CONTEXTS.script);
}

class Scanner {
  readonly #text: string;
  readonly #found: Quoting[] = [];
  /** The here-documents that begin on the current line. Their bodies follow that line. */
  readonly #documents: HereDocument[] = [];
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  /** Reads to the end of `context`, and returns all that was found so far. */
  scan(context: Context): Quoting[] {
    while (this.#at < this.#text.length) {
      if (context.closer && this.#take(context.closer)) break;
      if (context.quoting !== 'single' && this.#take(ESCAPE)) continue;
      if (context.holdsCommands && this.#takeDocumentStart()) continue;
      const opener = context.openers.find(([pattern]) => this.#take(pattern));
      if (opener) {
        this.scan(CONTEXTS[opener[1]]);
        continue;
      }
      const character = this.#text[this.#at++];
      if (character === HOLE) this.#found.push(context.quoting);
      if (character === '\n' && context.holdsCommands)
        for (const document of this.#documents.splice(0)) this.#takeBody(document);
    }
    return this.#found;
  }

  #takeDocumentStart(): boolean {
    const [, dash, word] = this.#take(HERE_DOCUMENT) ?? [];
    if (!word) return false;
    const delimiter = word.replace(/['"\\]/g, '');
    this.#documents.push({ delimiter, indented: dash === '-', verbatim: delimiter !== word });
    return true;
  }

  #takeBody({ delimiter, indented, verbatim }: HereDocument): void {
    let body = '';
    while (this.#at < this.#text.length) {
      const [whole = '', line = ''] = this.#take(/([^\n]*)\n?/y) ?? [];
      if ((indented ? line.replace(/^\t+/, '') : line) === delimiter) break;
      body += whole;
    }
    const found = new Scanner(body).scan(CONTEXTS.document);
    this.#found.push(...(verbatim ? found.fill('verbatim') : found));
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }
}
