import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { isatty } from 'node:tty';
import { execa } from 'execa';

const TIMEOUT_MS = 10_000;
const WRITE_PATH = `/bin/sh -c 'printf %s "$PATH" >"$HEADRACE_PATH_FILE"'`;

let adopted: Promise<void> | undefined;

/** A launcher gives an app a bare PATH, without the user's git or compilers. Terminals and Windows do not. */
export function adoptLoginPath(): Promise<void> {
  if (process.platform === 'win32' || isatty(0)) return Promise.resolve();
  return (adopted ??= loginPath(process.env).then((path) => void (process.env.PATH = path)));
}

/** The login shell's folders, then the inherited ones. A shell that fails or hangs adds none. */
export async function loginPath(env: NodeJS.ProcessEnv, timeoutMs = TIMEOUT_MS): Promise<string> {
  const fromShell = await askLoginShell(env, timeoutMs).catch(() => '');
  const folders = [fromShell, env.PATH ?? ''].flatMap((path) => path.split(delimiter));
  return [...new Set(folders)].filter(Boolean).join(delimiter);
}

/** The answer comes in a file, because start-up files may print, or leave a daemon that holds a pipe. */
async function askLoginShell(env: NodeJS.ProcessEnv, timeout: number): Promise<string> {
  const shell = env.SHELL ?? '/bin/sh';
  // Interactive, because nvm sets PATH only there. csh takes `-l` only as its sole option.
  const [args, input] = shell.endsWith('csh')
    ? [['-l'], `${WRITE_PATH}\n`]
    : [['-i', '-l', '-c', WRITE_PATH], ''];
  const folder = await mkdtemp(join(tmpdir(), 'headrace-path-'));
  const file = join(folder, 'path');
  try {
    await execa(shell, args, {
      env: { ...env, HEADRACE_PATH_FILE: file },
      extendEnv: false,
      input,
      stdout: 'ignore',
      stderr: 'ignore',
      // In a session of its own, it cannot take over a terminal.
      detached: true,
      timeout,
      killSignal: 'SIGKILL',
      reject: false,
    });
    return await readFile(file, 'utf8');
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
