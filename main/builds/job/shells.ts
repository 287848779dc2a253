import { UserError } from '../../errors/user-error.ts';

/** How a script is given to a shell. */
export interface Shell {
  readonly extension: string;
  argvFor(scriptFile: string): string[];
  wrap(script: string): string;
}

const COMMAND_LINES = new Map([
  ['bash', 'bash --noprofile --norc -e -o pipefail {0}'],
  ['sh', 'sh -e {0}'],
  ['python', 'python {0}'],
  ['pwsh', `pwsh -command ". '{0}'"`],
  // RemoteSigned is the default policy of Windows Server. The default of desktop Windows allows no scripts.
  ['powershell', `powershell -ExecutionPolicy RemoteSigned -command ". '{0}'"`],
  ['cmd', 'cmd /D /E:ON /V:OFF /C CALL {0}'],
]);

const EXTENSIONS = new Map(
  Object.entries({ bash: '.sh', sh: '.sh', python: '.py', pwsh: '.ps1', powershell: '.ps1', cmd: '.cmd' }),
);

/** The shells to try for a step that names none, the second if the first is not installed. */
export function defaultShells(os: string, isInContainer: boolean): string[] {
  if (isInContainer) return ['sh'];
  return os === 'win32' ? ['pwsh', 'powershell'] : ['bash -e {0}', 'sh'];
}

/** `written` is the name of one of GitHub's shells, or a command line with `{0}`. */
export function shellOf(written: string, os: string): Shell {
  const line = COMMAND_LINES.get(written.trim().toLowerCase()) ?? written;
  if (!line.includes('{0}')) {
    const names = [...COMMAND_LINES.keys()].join(', ');
    throw new UserError(
      'failed',
      `The shell "${written}" is not one of ${names}, and has no {0} for the script.`,
    );
  }
  const argv = (line.match(/(?:"[^"]*"|\S)+/g) ?? []).map((word) => word.replaceAll('"', ''));
  const extension = EXTENSIONS.get(argv[0]?.toLowerCase() ?? '') ?? '';
  function argvFor(file: string): string[] {
    // The agent itself runs a batch file through cmd, and it quotes a path that has `&` or `%` correctly.
    if (os === 'win32' && line === COMMAND_LINES.get('cmd')) return [file];
    const inQuotes = extension === '.ps1' ? file.replaceAll("'", "''") : file;
    return argv.map((word) => word.split('{0}').join(word.includes("'{0}'") ? inQuotes : file));
  }
  return { extension, argvFor, wrap: (script) => wrapped(extension, script) };
}

function wrapped(extension: string, script: string): string {
  if (extension === '.cmd') {
    // cmd reads a batch file in the console's code page.
    const codePage = /\P{ASCII}/u.test(script) ? 'chcp 65001 >nul\n' : '';
    return `@echo off\n${codePage}${script}`.replace(/\r?\n/g, '\r\n');
  }
  if (extension !== '.ps1') return script;
  const exit = 'if ((Test-Path -LiteralPath variable:\\LASTEXITCODE)) { exit $LASTEXITCODE }';
  // Without the byte order mark, Windows PowerShell reads the file in the system's code page.
  return `\uFEFF$ErrorActionPreference = 'stop'\n${script}\n${exit}`;
}
