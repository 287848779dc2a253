import type { CommandSpec } from '../protocol/commands.ts';
import { environmentOf, POSIX } from '../protocol/environment.ts';
import { posixInvocation } from '../shell/invocation.posix.ts';
import type { Invocation } from '../shell/invocation.ts';
import type { Launch, Launcher, Running } from './launcher.ts';
import type { CreatePipe } from './pipe.ts';
import { endLeftovers, endTree, isOutOfReach, markVariable, watchLeftovers } from './process-tree.posix.ts';
import { startProcess } from './start-process.ts';
import { withoutEndOfInputEcho } from './terminal.bsd.ts';
import { findScript, hasBsdScript, scriptArguments } from './terminal.posix.ts';

export class PosixLauncher implements Launcher {
  // Node reads `process.env` from the system variable by variable, which every command would pay for.
  readonly #inherited = { ...process.env };
  readonly #createPipe: CreatePipe;
  readonly #os: NodeJS.Platform;

  constructor(createPipe: CreatePipe, os = process.platform) {
    this.#os = os;
    this.#createPipe = createPipe;
  }

  environment(spec: CommandSpec, cwd: string): Record<string, string> {
    return environmentOf({ ...this.#inherited, PWD: cwd }, spec, POSIX);
  }

  async launch(launch: Launch): Promise<Running> {
    const { cwd, env, mark } = launch;
    let { onOutput } = launch;
    const { argv, values, stdinFile } = this.#invocation(launch);
    const filter = launch.usePty && hasBsdScript(this.#os) ? withoutEndOfInputEcho() : undefined;
    const stdout = this.#createPipe((bytes) => onOutput('stdout', filter?.(bytes) ?? bytes));
    const stderr = this.#createPipe((bytes) => onOutput('stderr', bytes));
    const closePipes = async (): Promise<void> => {
      await stdout.close();
      await stderr.close();
    };

    try {
      const { child, pid, exited } = await startProcess(argv, {
        cwd,
        env: { ...env, ...values, [markVariable(mark)]: '1' },
        // The command gets a session of its own, and so a process group that can be signalled as one.
        detached: true,
        stdinFile,
        stdinText: launch.stdinText,
        stdout: stdout.open(),
        stderr: stderr.open(),
      });
      stdout.onSpawned(child.stdout);
      stderr.onSpawned(child.stderr);
      return {
        exited,
        endTree: () => endTree(mark, [pid]).then(() => (isOutOfReach(pid) ? pid : undefined)),
        finish: () => endLeftovers(pid).finally(closePipes),
        async detach() {
          const background = await watchLeftovers(pid);
          if (!background) return closePipes().then(() => undefined);
          // The pipes stay open and are read, or else a server would die of its next line of output.
          onOutput = () => undefined;
          const ended = background.ended.finally(closePipes);
          return { ended, kill: () => background.kill().then(() => ended) };
        },
      };
    } catch (error) {
      await closePipes();
      throw error;
    }
  }

  async endOrphans(mark: string): Promise<void> {
    // Processes are found by their mark alone, since an old process id may belong to an unrelated process by now.
    if (mark) await endTree(mark, []);
  }

  #invocation({ command, env, usePty, stdinFile }: Launch): Invocation & { stdinFile?: string } {
    const { argv, values } = posixInvocation(command);
    if (!usePty) return { argv, values, stdinFile };
    const wrapped = scriptArguments({ argv, shell: env.SHELL, stdinFile }, this.#os);
    return {
      argv: [findScript(this.#inherited.PATH ?? ''), ...wrapped],
      values: { ...values, SHELL: '/bin/sh' },
    };
  }
}
