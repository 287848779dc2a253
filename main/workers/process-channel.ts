import { execa } from 'execa';
import type { Channel } from '../sdk/transport.ts';

const DIAGNOSTICS_CHARACTERS = 2000;

/** For the process to end by itself once its input is closed, as `ssh` and `docker exec` do tidily. */
const GRACE_MS = 500;

interface Options {
  cwd: string;
  env?: Record<string, string | undefined>;
}

interface ProcessChannel extends Channel {
  /** Undefined if the process was killed, or never started. */
  readonly exitCode: Promise<number | undefined>;
}

/** A channel to a new process on the master's machine. */
export function processChannel([program = '', ...args]: readonly string[], options: Options): ProcessChannel {
  const subprocess = execa(program, args, {
    ...options,
    buffer: false,
    reject: false,
    // On Windows the descendants would include the agent's daemon, which must run on.
    killDescendants: process.platform !== 'win32',
  });
  const { stdin, stdout, stderr } = subprocess;

  let diagnostics = '';
  stderr.setEncoding('utf8').on('data', (text: string) => {
    diagnostics = (diagnostics + text).slice(-DIAGNOSTICS_CHARACTERS);
  });
  const ended = subprocess.then(({ code, exitCode }) => {
    if (code === 'ENOENT') diagnostics = `"${program}" was not found on the master's PATH.`;
    if (code === 'EACCES') diagnostics = `"${program}" is not executable.`;
    return exitCode;
  });

  let closed: Promise<void> | undefined;
  async function close(): Promise<void> {
    stdin.end();
    stdout.resume();
    const timer = setTimeout(() => {
      subprocess.kill('SIGKILL');
      // Something outside the group, such as ssh's control master, may hold these open.
      stdout.destroy();
      stderr.destroy();
    }, GRACE_MS);
    await ended;
    clearTimeout(timer);
  }

  return {
    input: stdin,
    output: stdout,
    exitCode: ended,
    diagnostics: () => diagnostics.trim(),
    close: () => (closed ??= close()),
  };
}
