import { UserError } from '../../errors/user-error.ts';

/** Reads GITHUB_ENV, GITHUB_OUTPUT or GITHUB_STATE: lines of `name=value`, and values between delimiters. */
export function parseAssignments(variable: string, text: string, os: string): Record<string, string> {
  const lines = text.replace(/^\uFEFF/, '').split(os === 'win32' ? /\r?\n/ : '\n');
  const entries: [string, string][] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? '';
    if (line === '') continue;
    const mark = /=|<<|$/.exec(line);
    const name = line.slice(0, mark?.index);
    const rest = line.slice(name.length + (mark?.[0].length ?? 0));
    if (name === '' || name === line || (mark?.[0] === '<<' && rest === ''))
      throw new UserError(
        'failed',
        `Line ${at + 1} of ${variable} is neither "name=value" nor "name<<DELIMITER".`,
      );
    if (mark?.[0] === '=') {
      entries.push([name, rest]);
      continue;
    }
    const end = lines.indexOf(rest, at + 1);
    if (end < 0)
      throw new UserError('failed', `In ${variable}, no line ends the value that line ${at + 1} begins.`);
    entries.push([name, lines.slice(at + 1, end).join('\n')]);
    at = end;
  }
  return Object.fromEntries(entries);
}

/** Reads GITHUB_PATH. The folder that was written last comes first. */
export function parseFolders(text: string): string[] {
  return text
    .replace(/^\uFEFF/, '')
    .split(/\r?\n/)
    .filter(Boolean)
    .reverse();
}
