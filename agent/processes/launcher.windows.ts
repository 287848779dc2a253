import { execFile } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { CommandSpec } from '../protocol/commands.ts';
import { environmentOf, WINDOWS } from '../protocol/environment.ts';
import { findBatchFile } from '../shell/batch-files.windows.ts';
import { batchInvocation, type CmdInvocation, shellInvocation } from '../shell/invocation.windows.ts';
import type { Launch, Launcher, Running } from './launcher.ts';
import { startProcess } from './start-process.ts';

/** How long to wait for the last output when a background process keeps the pipes open. */
const LAST_OUTPUT_MS = 500;

const SYSTEM = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32');

export class WindowsLauncher implements Launcher {
  readonly #scripts: string;

  constructor(stateDir: string) {
    this.#scripts = join(stateDir, 'scripts');
    rmSync(this.#scripts, { recursive: true, force: true });
    mkdirSync(this.#scripts);
  }

  environment(spec: CommandSpec): Record<string, string> {
    return environmentOf(process.env, spec, WINDOWS);
  }

  async launch(launch: Launch): Promise<Running> {
    const { command, cwd, env, mark, usePty, stdinFile, stdinText } = launch;
    let { onOutput } = launch;
    if (usePty) throw new Error('usePty does not work on Windows. Remove it.');
    const scriptFile = join(this.#scripts, `${mark}.cmd`);
    const throughCmd = cmdInvocation(launch, scriptFile);
    if (throughCmd?.script) writeFileSync(scriptFile, throughCmd.script);

    const argv = throughCmd?.argv ?? ('argv' in command ? command.argv : []);
    const { child, pid, exited } = await startProcess(argv, {
      cwd,
      env: { ...env, ...throughCmd?.values },
      windowsHide: true,
      windowsVerbatimArguments: throughCmd !== undefined,
      stdinFile,
      stdinText,
      stdout: 'pipe',
      stderr: 'pipe',
    });
    child.stdout?.on('data', (bytes: Buffer) => onOutput('stdout', bytes));
    child.stderr?.on('data', (bytes: Buffer) => onOutput('stderr', bytes));
    const closed = new Promise<void>((resolve) => child.on('close', () => resolve()));
    const closePipes = (): Promise<void> => {
      child.stdout?.destroy();
      child.stderr?.destroy();
      return closed;
    };
    /** Gives whether a background process keeps the pipes open. */
    const awaitLastOutput = async (): Promise<boolean> => {
      const isHeld = await Promise.race([closed.then(() => false), delay(LAST_OUTPUT_MS, true)]);
      if (throughCmd?.script) await rm(scriptFile).catch(() => undefined);
      return isHeld;
    };
    return {
      exited,
      async endTree() {
        await taskkill(pid);
        // Should that have failed, the step must end all the same.
        child.kill();
        return undefined;
      },
      async finish() {
        await awaitLastOutput();
        void closePipes();
      },
      async detach() {
        if (!(await awaitLastOutput())) return undefined;
        onOutput = () => undefined;
        // Windows cannot find the children of a process that has exited, so they only lose their pipes.
        return { ended: closed, kill: closePipes };
      },
    };
  }

  // Node keeps its children in a job object, with which Windows ends them when the daemon dies.
  endOrphans(): Promise<void> {
    return Promise.resolve();
  }
}

/** How cmd runs a shell string or a batch file. Undefined for a program, which needs no cmd. */
function cmdInvocation({ command, cwd, env }: Launch, scriptFile: string): CmdInvocation | undefined {
  // Not ComSpec, which may name a shell with other rules.
  const cmd = join(SYSTEM, 'cmd.exe');
  if ('shell' in command) return shellInvocation(command.shell, cmd, scriptFile, command.strict);
  const [name = '', ...args] = command.argv;
  const batchFile = findBatchFile(name, cwd, env);
  return batchFile === undefined ? undefined : batchInvocation(batchFile, args, cmd);
}

/** Ignores a failure, which means that the tree has ended by itself. */
function taskkill(pid: number): Promise<void> {
  return new Promise((resolve) => {
    const args = ['/pid', String(pid), '/t', '/f'];
    execFile(join(SYSTEM, 'taskkill.exe'), args, { windowsHide: true }, () => resolve());
  });
}
