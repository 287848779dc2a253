import { accessSync, constants } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { shellQuote } from '../protocol/shell-quote.ts';

/** A new terminal has no size, and would turn each line feed into two characters. */
export const TERMINAL_SET_UP = 'stty -onlcr cols "${COLUMNS:-120}" rows "${LINES:-40}"';

interface Wrapping {
  argv: readonly string[];
  /** The command's own SHELL. `script` itself must be given `/bin/sh`, which is what it starts. */
  shell: string | undefined;
  stdinFile: string | undefined;
}

/** Node cannot open a terminal without a native module, so the host's `script` does it. */
export function findScript(searchPath: string): string {
  const script = searchPath
    .split(delimiter)
    .map((folder) => resolve(folder, 'script'))
    .find(isExecutable);
  if (script) return script;
  throw new Error(
    'usePty needs the program "script", which is not on PATH. Install util-linux, or remove usePty.',
  );
}

/** The arguments with which `script` runs a command, and exits with its status. */
export function scriptArguments({ argv, shell, stdinFile }: Wrapping, os: NodeJS.Platform): string[] {
  // OpenBSD's `script` does not pass on a command's exit status.
  if (os === 'openbsd') throw new Error('usePty does not work on OpenBSD. Remove it.');
  const line = [
    TERMINAL_SET_UP,
    shell === undefined ? 'unset SHELL' : `export SHELL=${shellQuote(shell)}`,
    `exec ${argv.map(shellQuote).join(' ')}${stdinFile === undefined ? '' : ` <${shellQuote(stdinFile)}`}`,
  ].join('; ');
  return hasBsdScript(os)
    ? ['-q', '/dev/null', '/bin/sh', '-c', line]
    : ['-q', '-e', '-f', '-c', line, '/dev/null'];
}

export function hasBsdScript(os: NodeJS.Platform): boolean {
  return os === 'darwin' || os === 'freebsd';
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
