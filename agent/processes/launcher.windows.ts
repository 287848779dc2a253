import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { CommandSpec } from '../protocol/commands.ts';
import { environmentOf, WINDOWS } from '../protocol/environment.ts';
import { findBatchFile, findGitShell } from '../shell/batch-files.windows.ts';
import { batchInvocation, type CmdInvocation, shellInvocation } from '../shell/invocation.windows.ts';
import type { Launch, Launcher, Running } from './launcher.ts';
import { LifetimeRecords } from './lifetime-records.windows.ts';
import { SYSTEM_FOLDER } from './process-list.windows.ts';
import { endTree, taskkill } from './process-tree.windows.ts';
import { startProcess } from './start-process.ts';

/** How long to wait for the last output when a background process keeps the pipes open. */
const LAST_OUTPUT_MS = 500;

/** Windows stamps a process by a clock that moves in steps of this size. */
const CLOCK_TICK_MS = 16;

/** Windows starts no program in a folder whose path is longer. */
const MAX_FOLDER_LENGTH = 258;

export class WindowsLauncher implements Launcher {
  readonly #scripts: string;
  readonly #lifetimes: LifetimeRecords;

  constructor(stateDir: string) {
    this.#scripts = join(stateDir, 'scripts');
    rmSync(this.#scripts, { recursive: true, force: true });
    mkdirSync(this.#scripts);
    this.#lifetimes = new LifetimeRecords(join(stateDir, 'processes'));
  }

  environment(spec: CommandSpec): Record<string, string> {
    return environmentOf(process.env, spec, WINDOWS);
  }

  async launch(launch: Launch): Promise<Running> {
    const { cwd, env, mark, usePty, stdinFile, stdinText } = launch;
    let { onOutput } = launch;
    if (usePty) throw new Error('usePty does not work on Windows. Remove it.');
    const scriptFile = join(this.#scripts, `${mark}.cmd`);
    const throughCmd = cmdInvocation(launch, scriptFile);
    if (throughCmd?.script) writeFileSync(scriptFile, throughCmd.script);

    const from = Date.now() - CLOCK_TICK_MS;
    const { child, pid, exited } = await startProcess(throughCmd?.argv ?? programInvocation(launch), {
      cwd,
      env: { ...env, ...throughCmd?.values },
      windowsHide: true,
      windowsVerbatimArguments: throughCmd !== undefined,
      stdinFile,
      stdinText,
      stdout: 'pipe',
      stderr: 'pipe',
    }).catch((error: unknown) => {
      if (cwd.length <= MAX_FOLDER_LENGTH) throw error;
      const limit = `Windows runs nothing in a folder whose path has more than ${MAX_FOLDER_LENGTH} characters`;
      throw new Error(`${limit}. Give the worker a shorter baseDir.`, { cause: error });
    });
    const start = { pid, from, startedBy: Date.now() + CLOCK_TICK_MS };
    const lifetime = this.#lifetimes.record(mark, start, exited);
    const forget = (): Promise<void> => lifetime.then(() => this.#lifetimes.remove(mark));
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
        if (!(await taskkill(pid))) await endTree({ ...start, until: Date.now() }).catch(console.error);
        // The step must end even if neither `taskkill` nor `endTree` has worked.
        child.kill();
        return undefined;
      },
      async finish() {
        await awaitLastOutput();
        void closePipes();
        await forget();
      },
      async detach() {
        if (!(await awaitLastOutput())) return forget().then(() => undefined);
        onOutput = () => undefined;
        const ended = closed.then(forget);
        const kill = async (): Promise<void> => {
          await endTree(await lifetime).catch(console.error);
          await Promise.all([closePipes(), ended]);
        };
        return { ended, kill };
      },
    };
  }

  // Node's job object ends a command's first process with the daemon, but lets all that it has started run on.
  async endOrphans(mark: string): Promise<void> {
    const lifetime = this.#lifetimes.find(mark);
    if (lifetime) await endTree(lifetime).finally(() => this.#lifetimes.remove(mark));
  }
}

function programInvocation({ command, cwd, env }: Launch): string[] {
  const [name = '', ...args] = 'argv' in command ? command.argv : [];
  return [findGitShell(name, cwd, env) ?? name, ...args];
}

/** How cmd runs a shell string or a batch file. Undefined for a program, which needs no cmd. */
function cmdInvocation({ command, cwd, env }: Launch, scriptFile: string): CmdInvocation | undefined {
  // ComSpec is not used, since it may name a shell with other rules.
  const cmd = join(SYSTEM_FOLDER, 'cmd.exe');
  if ('shell' in command) return shellInvocation(command.shell, cmd, scriptFile, command.strict);
  const [name = '', ...args] = command.argv;
  const batchFile = findBatchFile(name, cwd, env);
  return batchFile === undefined ? undefined : batchInvocation(batchFile, args, cmd);
}
