import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { execa } from 'execa';
import { environmentOf, POSIX, WINDOWS } from '../../../agent/protocol/environment.ts';
import { UserError } from '../../errors/user-error.ts';
import type { ShellView } from '../../model/views/builds/shell.ts';
import { sshArguments } from '../../workers/ssh/ssh-arguments.ts';
import { plain } from '../terminal/output.ts';
import { containerCommand } from './container.ts';
import { relay } from './relay.ts';
import { entryScript, forAnyShell, goneMessage, relayScript } from './scripts.ts';

interface Ending {
  readonly exitCode?: number;
  readonly signal?: NodeJS.Signals;
  readonly code?: string;
}

const ATTACHED = { stdio: 'inherit', reject: false } as const;

/** Runs `argv` where a step ran, or a shell if it is empty, and gives its exit status. */
export async function enter(shell: ShellView, argv: string[]): Promise<number> {
  const { container, ...onWorker } = shell;
  // The step's variables are set inside the container, and must not steer the engine.
  if (container) return enter({ ...onWorker, env: {} }, containerCommand(shell, container, argv));
  const target = shell.entrance;
  const hasTerminal = process.stdin.isTTY && process.stdout.isTTY;
  // Ctrl-C reaches the child too, which decides what it means.
  if (process.stdin.isTTY) process.on('SIGINT', () => undefined);

  switch (target.type) {
    case 'local':
      return enterHere(shell, argv);
    case 'ssh': {
      const line = forAnyShell(entryScript(shell, argv));
      const args = [hasTerminal ? '-t' : '-T', ...sshArguments(target, process.execPath), line];
      return statusOf('ssh', await execa('ssh', args, ATTACHED));
    }
    case 'command': {
      const [program = '', ...args] = target.command;
      const subprocess = execa(program, args, {
        cwd: target.folder,
        stderr: 'inherit',
        buffer: false,
        reject: false,
      });
      const script = relayScript(shell, argv, hasTerminal ? process.stdout : undefined);
      return statusOf(program, await relay(subprocess, script));
    }
  }
}

async function enterHere(shell: ShellView, argv: string[]): Promise<number> {
  const { folder, searchPath = process.env.PATH, umask } = shell;
  if (!existsSync(folder)) throw new UserError('failed', goneMessage(shell));
  const isWindows = process.platform === 'win32';
  const usual = isWindows ? (process.env.ComSpec ?? 'cmd.exe') : process.env.SHELL || '/bin/sh';
  const [program = usual, ...args] = argv;
  const inherited = { ...process.env, HEADRACE_TOKEN: undefined, PATH: searchPath, PWD: folder };
  const env = environmentOf(inherited, shell, isWindows ? WINDOWS : POSIX);
  if (umask !== undefined) process.umask(umask);
  return statusOf(program, await execa(program, args, { ...ATTACHED, cwd: folder, env, extendEnv: false }));
}

function statusOf(program: string, { exitCode, signal, code }: Ending): number {
  if (signal) return 128 + constants.signals[signal];
  if (exitCode !== undefined) return exitCode;
  const why =
    code === 'ENOENT'
      ? 'was not found. Install it, or add its folder to PATH'
      : `could not be run (${code ?? 'no reason'})`;
  throw new UserError('failed', `"${plain(program)}" ${why}.`);
}
