import type { CommandSpec } from '../protocol/commands.ts';
import { valueVariable, type Invocation } from './invocation.ts';
import { HOLE, quotingOfHoles, type Quoting } from './quoting.posix.ts';

export function posixInvocation(command: CommandSpec['command']): Invocation {
  if ('argv' in command) return { argv: command.argv, values: {} };

  const texts = command.shell.map((part) => (typeof part === 'string' ? part : part.value));
  if (texts.some((text) => text.includes('\0')))
    throw new Error('the command holds a NUL character, which no shell can take. Remove it.');

  const template = command.shell.map((part) => (typeof part === 'string' ? part : HOLE)).join('');
  const given = command.shell.flatMap((part) => (typeof part === 'string' ? [] : part.value));
  const pieces = template.split(HOLE);
  const values: Record<string, string> = {};
  let script = command.strict ? 'set -e; ' : '';
  for (const [index, quoting] of quotingOfHoles(template).entries()) {
    const name = valueVariable(index);
    const value = given[index] ?? '';
    values[name] = value;
    script += detach(pieces[index] ?? '', quoting) + expansion(name, value, quoting);
  }
  return { argv: ['/bin/sh', '-c', script + (pieces.at(-1) ?? '')], values };
}

/** What expands to exactly the variable's value, as one word. */
function expansion(name: string, value: string, quoting: Quoting): string {
  switch (quoting) {
    case 'bare':
      return `"\${${name}}"`;
    case 'double':
      return `\${${name}}`;
    case 'single':
      return `'"\${${name}}"'`;
    case 'arithmetic':
      // Some shells evaluate whatever they find here, commands included.
      if (/^[-+]?\d+$/.test(value)) return `\${${name}}`;
      throw new Error('a value inside $((...)) is not a whole number. Check the property that fills it.');
    case 'verbatim':
      throw new Error(
        "a value cannot be filled into a here-document with a quoted delimiter. Write <<EOF, not <<'EOF'.",
      );
  }
}

/** Keeps a `\` or `$` at the end of `text` from joining with the expansion that follows. */
function detach(text: string, quoting: Quoting): string {
  if (quoting === 'single') return text;
  return text.replace(/\\.|\$\$|[\\$]$/gs, (match) => {
    if (match.length > 1) return match;
    // Outside quotes the backslash is dropped. It would only quote the value, which is quoted anyway.
    return match === '\\' && quoting === 'bare' ? '' : `\\${match}`;
  });
}
