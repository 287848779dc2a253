import type { ShellPart } from '../protocol/commands.ts';
import { valueVariable, type Invocation } from './invocation.ts';

/** An invocation of cmd, whose arguments must reach it with no further quoting. */
export interface CmdInvocation extends Invocation {
  /** The text of the batch file that it runs. */
  script?: string;
}

/**
 * Makes cmd exit with the batch file's status. Otherwise a batch file that exits from inside brackets, or ends in
 * `rem`, makes cmd report success.
 */
const PASS_ON_STATUS = 'call exit %^errorlevel%';

/** `if errorlevel N` means N or more, and a crash gives a negative code. `call` reads the code late, inside brackets too. */
const EXIT_ON_FAILURE = ['if errorlevel 1', 'if not errorlevel 0'].map(
  (test) => `${test} call exit %%errorlevel%%`,
);

/** cmd takes one line, so several go to `scriptFile`. */
export function shellInvocation(
  parts: readonly ShellPart[],
  cmd: string,
  scriptFile: string,
  strict = false,
): CmdInvocation {
  const hasValues = parts.some((part) => typeof part !== 'string');
  const { text, values } = withValues(parts, hasValues);
  const start = [cmd, '/d', '/s', hasValues ? '/v:on' : '/v:off', '/c'];
  const lines = text.replace(/^\s*\n|\r?\n\s*$/g, '').split(/\r?\n/);
  if (lines.length === 1) return { argv: [...start, `"${lines.join('')}"`], values };

  // cmd reads a batch file in the console's code page, and the file is UTF-8.
  const head = ['@echo off', ...(/\P{ASCII}/u.test(text) ? ['chcp 65001 >nul'] : [])];
  const script = [...head, ...(strict ? withChecks(lines) : lines), 'exit %errorlevel%', ''].join('\r\n');
  return {
    argv: [...start, '"%HEADRACE_LINE%"'],
    values: { ...values, HEADRACE_LINE: `"${scriptFile}"` },
    script,
  };
}

/** cmd has no `set -e`, so a check follows each line that ends a command. */
function withChecks(lines: readonly string[]): string[] {
  let isInSetOfFor = false;
  return lines.flatMap((line) => {
    isInSetOfFor = isInSetOfFor ? !line.includes(')') : /^\s*@?for\s.*\sin\s*\([^)]*$/i.test(line);
    const isContinued = isInSetOfFor || /(?<!\^)(\^\^)*\^$|\(\s*$|^\s*$/.test(line);
    return isContinued ? line : [line, ...EXIT_ON_FAILURE];
  });
}

/** The line travels in a variable, since cmd expands only once, and so leaves a `%` in it alone. */
export function batchInvocation(file: string, args: readonly string[], cmd: string): CmdInvocation {
  if (args.some((argument) => /[\r\n]/.test(argument)))
    throw new Error(`${file} is a batch file, whose arguments cannot hold a line break. Use a variable.`);
  return {
    argv: [cmd, '/d', '/s', '/v:off', '/c', `"%HEADRACE_LINE%&${PASS_ON_STATUS}"`],
    values: { HEADRACE_LINE: [`"${file}"`, ...args.map(asBatchArgument)].join(' ') },
  };
}

/** Values are read as `!NAME!`, which cmd expands only after it has parsed the line. */
function withValues(
  parts: readonly ShellPart[],
  hasValues: boolean,
): { text: string; values: Record<string, string> } {
  const values: Record<string, string> = {};
  let text = '';
  let quoted = false;
  for (const part of parts) {
    if (typeof part === 'string') {
      for (const character of part) {
        if (character === '"') quoted = !quoted;
        if (character === '\n') quoted = false;
        if (character === '!' && hasValues) text += quoted ? '^' : '^^';
        text += character;
      }
      continue;
    }
    const value = quoted ? escapeQuotes(part.value) : asArgument(part.value);
    // To cmd an empty variable is an unset one, whose name it leaves in the line.
    if (value === '') continue;
    const name = valueVariable(Object.keys(values).length);
    values[name] = value;
    text += `!${name}!`;
  }
  return { text, values };
}

/** Each program splits its own command line, nearly always by the rules of the C runtime. */
function asArgument(value: string): string {
  return /^[^\s"]+$/.test(value) ? value : `"${escapeQuotes(value.replace(/\\+$/, '$&$&'))}"`;
}

function escapeQuotes(value: string): string {
  return value.replace(/(\\*)"/g, '$1$1\\"');
}

/** A batch file parses its arguments again where it uses them. A doubled quote keeps the rest inside quotes. */
function asBatchArgument(value: string): string {
  if (/^[\w#$*+./:?@\\-]+$/.test(value)) return value;
  return `"${value.replace(/(\\*)"/g, '$1$1""').replace(/\\+$/, '$&$&')}"`;
}
