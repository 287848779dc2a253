import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { hasCode, messageOf } from '../errors.ts';
import type { CommandEnd } from '../protocol/commands.ts';

interface Options extends Omit<SpawnOptions, 'stdio'> {
  stdinFile: string | undefined;
  stdinText?: string;
  stdout: number | 'pipe';
  stderr: number | 'pipe';
}

interface Started {
  child: ChildProcess;
  pid: number;
  exited: Promise<CommandEnd>;
}

export async function startProcess(argv: readonly string[], options: Options): Promise<Started> {
  const [program = '', ...args] = argv;
  const { stdinFile, stdinText, stdout, stderr, ...rest } = options;
  const stdinWithoutFile = stdinText === undefined ? 'ignore' : 'pipe';
  const stdin = stdinFile === undefined ? stdinWithoutFile : openSync(stdinFile, 'r');
  try {
    const child = spawn(program, args, { ...rest, stdio: [stdin, stdout, stderr] });
    if (child.pid === undefined) throw (await once(child, 'error'))[0];
    // A write error is ignored, since the program need not read its input.
    child.stdin?.on('error', () => undefined).end(stdinText);
    return { child, pid: child.pid, exited: exitOf(child) };
  } catch (error) {
    throw new Error(explain(program, error), { cause: error });
  } finally {
    if (typeof stdin === 'number') closeSync(stdin);
  }
}

function exitOf(child: ChildProcess): Promise<CommandEnd> {
  return new Promise((resolve) => {
    // Wait for 'exit', not 'close': a background child can hold the output open for ever.
    child.on('exit', (code, signal) => {
      const at = Date.now();
      resolve(code === null ? { kind: 'killed', signal: String(signal), at } : { kind: 'exited', code, at });
    });
  });
}

function explain(program: string, error: unknown): string {
  if (hasCode(error, 'ENOENT')) return `"${program}" was not found. Install it, or add its folder to PATH.`;
  if (hasCode(error, 'EACCES')) return `"${program}" is not executable. Check its permissions.`;
  if (hasCode(error, 'E2BIG'))
    return `the arguments and environment of "${program}" are too long. Pass them in a file.`;
  return `"${program}" could not be run: ${messageOf(error)}`;
}
