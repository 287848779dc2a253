import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { messageOf } from '../errors.ts';
import type { Launch, Launcher, Running } from '../processes/launcher.ts';
import type { CommandSpec } from '../protocol/commands.ts';
import type { Container } from '../protocol/containers.ts';
import { environmentOf, POSIX } from '../protocol/environment.ts';
import { endProcessesIn } from './end-processes.ts';
import { removeContainer } from './engine.ts';
import { engineInvocation } from './invocation.ts';

/** How often to look for a stopped command's processes, which the engine may not have started yet. */
const STOP_ATTEMPTS = 3;
const STOP_PAUSE_MS = 1000;

/** Runs the commands that name a container through the engine's program, and leaves the others to `host`. */
export class ContainerLauncher implements Launcher {
  readonly #host: Launcher;
  /** Has a file for each container that may exist, named by its command's mark, for a later daemon to find. */
  readonly #folder: string;

  constructor(host: Launcher, folder: string) {
    this.#host = host;
    this.#folder = folder;
  }

  environment(spec: CommandSpec, cwd: string): Record<string, string> {
    const { container, env } = spec;
    return container ? environmentOf(container.env, { env }, POSIX) : this.#host.environment(spec, cwd);
  }

  async launch(launch: Launch): Promise<Running> {
    const { container, cwd, usePty, stdinFile } = launch;
    if (!container) return this.#host.launch(launch);
    const { argv, values } = engineInvocation(container, launch);
    const command = { argv };
    const client: Launch = {
      ...launch,
      command,
      env: this.#host.environment({ command, workdir: cwd, env: values }, cwd),
      // The terminal is made inside the container, and reads the file there.
      usePty: false,
      stdinFile: usePty ? undefined : stdinFile,
    };
    return container.action === 'run' ? this.#run(container, client) : this.#exec(container, client);
  }

  async endOrphans(mark: string): Promise<void> {
    // The engine's client goes first, since it could still be creating the container.
    await this.#host.endOrphans(mark);
    if (mark) await this.#remove(mark);
  }

  async #run({ engine, name }: Container, client: Launch): Promise<Running> {
    const { mark, onOutput } = client;
    mkdirSync(this.#folder, { recursive: true });
    writeFileSync(join(this.#folder, mark), `${engine} ${name}`);
    const running = await this.#host.launch(client);
    const report = (error: unknown): void => {
      const remedy = `Run "${engine} rm --force ${name}" on the worker`;
      onOutput('stderr', Buffer.from(`The container was not removed (${messageOf(error)}). ${remedy}.\n`));
    };
    const finish = (): Promise<void> => running.finish().finally(() => this.#remove(mark).catch(report));
    return {
      exited: running.exited,
      async endTree() {
        // A failure is reported by `finish`, which tries again.
        await removeContainer(engine, name).catch(() => undefined);
        return running.endTree();
      },
      finish,
      // A container's processes end with it, so none can be left in the background.
      detach: () => finish().then(() => undefined),
    };
  }

  async #exec(container: Container, client: Launch): Promise<Running> {
    const running = await this.#host.launch(client);
    const exited = running.exited.then(() => true);
    return {
      ...running,
      async endTree() {
        for (let attempt = 0; attempt < STOP_ATTEMPTS; attempt++) {
          // This fails if the container has ended, and then its processes have too.
          await endProcessesIn(container, client.mark).catch(() => undefined);
          if (await Promise.race([exited, delay(STOP_PAUSE_MS, false)])) break;
        }
        return running.endTree();
      },
    };
  }

  async #remove(mark: string): Promise<void> {
    const file = join(this.#folder, mark);
    if (!existsSync(file)) return;
    const [engine, name] = readFileSync(file, 'utf8').split(' ');
    if (engine && name) await removeContainer(engine, name);
    rmSync(file, { force: true });
  }
}
