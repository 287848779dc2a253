import { once } from 'node:events';
import type { Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { execa } from 'execa';
import type { ProviderContext } from '../../sdk/on-demand.ts';

const MAX_OUTPUT_CHARACTERS = 32 * 1024 ** 2;
const DIAGNOSTICS_CHARACTERS = 1000;
const DRAIN_MS = 500;

/** Runs a program, or a line for the shell, in the farm's home. Gives its output, or throws with its error output. */
export async function runProgram(
  command: string | readonly string[],
  { home, signal }: Pick<ProviderContext, 'home' | 'signal'>,
  input = '',
): Promise<string> {
  signal.throwIfAborted();
  const [program = '', ...args] = typeof command === 'string' ? [command] : command;
  const subprocess = execa(program, args, {
    cwd: home,
    shell: typeof command === 'string',
    input,
    buffer: false,
    reject: false,
    killDescendants: true,
  });
  const kill = (): void => void subprocess.kill();
  signal.addEventListener('abort', kill);
  let [output, diagnostics] = ['', ''];
  subprocess.stdout.setEncoding('utf8').on('data', (text: string) => {
    if (output.length < MAX_OUTPUT_CHARACTERS) output += text;
  });
  subprocess.stderr.setEncoding('utf8').on('data', (text: string) => {
    diagnostics = (diagnostics + text).slice(-DIAGNOSTICS_CHARACTERS);
  });

  // A start command may leave a virtual machine behind, which holds the pipes open for as long as it runs.
  const child = subprocess.nodeChildProcess;
  const exited = once(child, 'exit').then(
    () => delay(DRAIN_MS, undefined, { ref: false }),
    () => subprocess,
  );
  const ended = await Promise.race([subprocess, exited]);
  signal.removeEventListener('abort', kill);
  if (!ended) for (const pipe of [child.stdout, child.stderr]) (pipe as Socket).unref();
  signal.throwIfAborted();

  // Viewers see these errors, and the rest of a line for the shell may hold a password.
  const name = typeof command === 'string' ? (/(?<!\S)[^\s=]+(?!\S)/.exec(command)?.[0] ?? 'sh') : program;
  if (ended?.code === 'ENOENT')
    throw new Error(`"${name}" was not found on the master's PATH. Install it, or give its full path.`);
  if (child.exitCode === 0 && !ended?.failed) return output;
  const how = ended?.code ?? child.signalCode ?? `exit code ${child.exitCode ?? ''}`;
  const said = diagnostics.trim() || output.slice(-DIAGNOSTICS_CHARACTERS).trim();
  throw new Error(`"${name}" failed (${how})${said ? `: ${said}` : '.'}`);
}
