import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { execa } from 'execa';
import { findHome, readContact } from '../../main/files/home.ts';
import { FarmDriver, newFarmFolder } from './farm-driver.ts';

export const ROOT = join(import.meta.dirname, '..', '..');

/** A farm whose master is the built CLI, in a process of its own. */
export class TestFarm extends FarmDriver {
  /** The built checkout whose CLI the farm runs. */
  installation = ROOT;
  /** A `headrace` command that is to run the master in its place, such as an installed one. */
  command: string | undefined;
  master: ChildProcess | undefined;

  static async create(): Promise<TestFarm> {
    return new TestFarm(await newFarmFolder());
  }

  async start(config?: string, ...flags: string[]): Promise<this> {
    if (config !== undefined) await this.write('farm.yaml', config);
    const [program, ...args] = this.command ? [this.command] : [process.execPath, this.script];
    const master = spawn(program, [...args, 'serve', '--listen', '127.0.0.1:0', ...flags], {
      env: this.env,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.master = master;
    let errors = '';
    master.stderr?.on('data', (data) => (errors += data));
    await Promise.race([once(master, 'message'), once(master, 'close')]);
    const contact = await readContact(findHome(this.home));
    if (contact?.pid !== master.pid || !contact) throw new Error(`The master did not start: ${errors}`);
    this.connect(contact);
    return this;
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    const { master } = this;
    if (!master || master.exitCode !== null || master.signalCode !== null) return;
    master.kill(signal);
    await once(master, 'exit');
  }

  cli(...args: string[]) {
    return execa(process.execPath, [this.script, ...args], {
      env: this.env,
      extendEnv: false,
      reject: false,
      stdin: 'ignore',
    });
  }

  private get script(): string {
    return join(this.installation, 'dist', 'headrace.cjs');
  }
}
