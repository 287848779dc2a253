import type { Setting, SettingPart } from '../../../agent/protocol/commands.ts';
import { MARKER } from '../../../agent/protocol/installation.ts';
import { shellQuote } from '../../../agent/protocol/shell-quote.ts';
import type { ShellView } from '../../model/views/builds/shell.ts';
import { plain } from '../terminal/output.ts';

// These run in a worker's POSIX shell. Their variables start with `hr_`, to keep clear of the environment's.

type StepEnvironment = Pick<ShellView, 'worker' | 'folder' | 'searchPath' | 'env' | 'withheld' | 'umask'>;

const SHELL_NAME = /^[A-Za-z_]\w*$/;
const USERS_SHELL = '"${SHELL:-/bin/sh}"';

/** A shell function that joins its arguments with ":". It leaves out empty ones, as the agent does. */
const JOIN =
  'hr_join() { hr_list=; for hr_item do hr_list=$hr_list${hr_item:+${hr_list:+:}$hr_item}; done; }';

export function goneMessage({ worker, folder }: StepEnvironment): string {
  return plain(`The folder ${folder} is gone from ${worker}. Rebuild to make it again.`);
}

/** A script that runs `argv`, or else the user's shell with these options, in the step's folder and environment. */
export function entryScript(
  environment: StepEnvironment,
  argv: readonly string[],
  shellOptions = '',
): string {
  const { folder, searchPath, env, withheld, umask } = environment;
  const variables = Object.entries(env);
  const removed = [...withheld, ...variables.flatMap(([name, setting]) => (setting === null ? name : []))];
  // `env` would take a program with "=" in its name for one more variable.
  const words = argv[0]?.includes('=') ? ['/bin/sh', '-c', 'exec "$@"', 'sh', ...argv] : argv;
  const program = words.length > 0 ? words.map(shellQuote).join(' ') : `${USERS_SHELL} ${shellOptions}`;
  return [
    `[ -d ${shellQuote(folder)} ] || { printf '%s\\n' ${shellQuote(goneMessage(environment))} >&2; exit 1; }`,
    `cd ${shellQuote(folder)} || exit 1`,
    ...(umask === undefined ? [] : [`umask ${shellQuote(umask.toString(8))}`]),
    ...(searchPath === undefined ? [] : [`export PATH=${shellQuote(searchPath)}`]),
    ...withheld.filter((name) => SHELL_NAME.test(name)).map((name) => `unset ${name}`),
    JOIN,
    // Through `env`, so that all are expanded before any is set, and a name need not suit the shell.
    `set -- ${removed.map((name) => `-u ${shellQuote(name)}`).join(' ')} --`,
    ...variables.flatMap(([name, setting]) => assignment(name, setting)),
    `exec /usr/bin/env "$@" ${program}`,
  ].join('\n');
}

/**
 * The entry script for a shell that has only pipes. It announces `terminal` if it has made a terminal of this
 * size with `script`, as the agent does for usePty, and otherwise `plain`.
 */
export function relayScript(
  environment: StepEnvironment,
  argv: readonly string[],
  size: { columns: number; rows: number } | undefined,
): string {
  const announce = (word: string): string => `printf '\\n%s %s\\n' ${MARKER} ${word}`;
  if (!size) return `{\n${announce('plain')}\n${entryScript(environment, argv)}\n}\n`;

  const inTerminal = `stty cols ${size.columns} rows ${size.rows}; SHELL=$hr_shell; unset hr_shell
${entryScript(environment, argv)}`;
  return `{
if command -v script >/dev/null 2>&1; then
  hr_inner=${shellQuote(inTerminal)}
  export hr_shell=${USERS_SHELL} SHELL=/bin/sh TERM=${shellQuote(process.env.TERM ?? 'xterm')}
  ${announce('terminal')}
  case $(uname) in
    Darwin | FreeBSD) exec script -q /dev/null /bin/sh -c "$hr_inner" ;;
    *) exec script -q -e -f -c "$hr_inner" /dev/null ;;
  esac
fi
${announce('plain')}
${entryScript(environment, argv, '-i')}
}\n`;
}

/** A line that runs a script whichever login shell reads it: bash, tcsh and fish agree on little else than this. */
export function forAnyShell(script: string): string {
  const escaped = Buffer.from(script)
    .toString('latin1')
    .replace(/[^\w ./:=-]/g, (byte) => `\\0${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return `exec sh -c 'eval "$(printf %b "$1")"' sh '${escaped}'`;
}

function assignment(name: string, setting: Setting): string[] {
  if (setting === null) return [];
  const items = typeof setting === 'string' ? [[setting]] : setting.items;
  const words = items.map((item) => item.map(expression).join(''));
  return [`hr_join ${words.join(' ')}; set -- "$@" ${shellQuote(`${name}=`)}"$hr_list"`];
}

function expression(part: SettingPart): string {
  if (typeof part === 'string') return shellQuote(part);
  return SHELL_NAME.test(part.variable) ? `"\${${part.variable}}"` : "''";
}
