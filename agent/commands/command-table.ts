import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Workspace } from '../files/workspace.ts';
import { JobTable } from '../jobs/job-table.ts';
import type { Launcher } from '../processes/launcher.ts';
import type { CommandSpec, RunAheadRule } from '../protocol/commands.ts';
import { NO_BYTES } from '../protocol/frames.ts';
import { mayRun, chainStateAfter, type ChainState } from './chain.ts';
import { Execution } from './execution.ts';
import { Spool, type SpoolRead } from './spool.ts';

interface Options {
  folder: string;
  epoch: string;
  workspace: Workspace;
  launcher: Launcher;
  onEnd: () => void;
}

interface Command {
  spool: Spool;
  ended?: Promise<void>;
  stop?: () => void;
  /** The state of the run-ahead chain when this command's turn came. Unset if it did not wait for another. */
  turn?: Promise<ChainState>;
}

/** Holds every command that the master has not yet asked to forget, including those of earlier daemons. */
export class CommandTable {
  readonly #options: Options;
  readonly #commands = new Map<string, Command>();
  readonly #jobs: JobTable;

  constructor(options: Options) {
    this.#options = options;
    this.#jobs = new JobTable(`${options.folder}-backgrounds`, options.launcher, options.onEnd);
    mkdirSync(options.folder, { recursive: true });
    for (const key of readdirSync(options.folder)) this.#recover(key);
  }

  get holdsAnything(): boolean {
    return this.#commands.size > 0 || this.#jobs.running > 0;
  }

  get running(): number {
    return [...this.#commands.values()].filter(({ spool }) => !spool.finished).length + this.#jobs.running;
  }

  start(id: string, epoch: string, spec: CommandSpec, rule?: RunAheadRule): void {
    const key = keyOf(id);
    if (!this.#neverStarted(key, epoch)) return;
    const command: Command = { spool: Spool.create(join(this.#options.folder, key)) };
    this.#commands.set(key, command);
    const ended = rule ? this.#executeInTurn(command, spec, rule) : this.#execute(command, spec);
    command.ended = ended.then(this.#options.onEnd);
  }

  stop(id: string, epoch: string): void {
    const key = keyOf(id);
    if (this.#neverStarted(key, epoch)) {
      const spool = Spool.create(join(this.#options.folder, key));
      spool.finish({ kind: 'stopped', at: Date.now() });
      this.#commands.set(key, { spool });
    }
    this.#commands.get(key)?.stop?.();
  }

  async read(id: string, offset: number): Promise<SpoolRead> {
    const command = this.#commands.get(keyOf(id));
    return command ? command.spool.read(offset) : { records: NO_BYTES, end: { kind: 'lost' } };
  }

  /** The id is that of a command, or of a workflow's job. */
  async forget(id: string): Promise<void> {
    await Promise.all([this.#discard(keyOf(id)), this.#jobs.end(id)]);
  }

  async forgetAllBut(ids: readonly string[]): Promise<void> {
    const kept = new Set(ids.map(keyOf));
    const unwanted = [...this.#commands.keys()].filter((key) => !kept.has(key));
    await Promise.all(unwanted.map((key) => this.#discard(key)));
    await this.#jobs.endAllBut(ids);
  }

  #execute(command: Command, spec: CommandSpec): Promise<void> {
    const { workspace, launcher } = this.#options;
    const job = spec.exchange && this.#jobs.get(spec.exchange.job);
    const execution = new Execution(spec, command.spool, workspace, launcher, job);
    command.stop = () => execution.interrupt('stopped');
    return execution.ended;
  }

  async #executeInTurn(command: Command, spec: CommandSpec, rule: RunAheadRule): Promise<void> {
    const withdrawn = new Promise<ChainState>((resolve) => (command.stop = () => resolve('broken')));
    command.turn = Promise.race([withdrawn, this.#turnOf(rule)]);
    if (mayRun(await command.turn, rule)) await this.#execute(command, spec);
    else command.spool.finish({ kind: 'skipped' });
  }

  async #turnOf(rule: RunAheadRule): Promise<ChainState> {
    const before = this.#commands.get(keyOf(rule.after));
    if (!before) return 'broken';
    const end = await before.spool.ended();
    return chainStateAfter((await before.turn) ?? 'going', end, rule);
  }

  #neverStarted(key: string, epoch: string): boolean {
    return epoch === this.#options.epoch && !this.#commands.has(key);
  }

  async #discard(key: string): Promise<void> {
    const command = this.#commands.get(key);
    if (!command) return;
    if (!command.spool.finished) {
      command.stop?.();
      await command.ended;
    }
    command.spool.delete();
    this.#commands.delete(key);
  }

  #recover(key: string): void {
    const spool = Spool.recover(join(this.#options.folder, key));
    this.#commands.set(key, { spool, ended: spool.finished ? undefined : this.#abandon(spool) });
  }

  /** A dead daemon's command cannot be followed, since its pipes and its exit status went with it. */
  async #abandon(spool: Spool): Promise<void> {
    await this.#options.launcher.endOrphans(spool.mark).catch(console.error);
    spool.finish({ kind: 'lost' });
    this.#options.onEnd();
  }
}

/** Hashes a command's id, which gives a safe folder name whatever the id's length, case or characters. */
function keyOf(id: string): string {
  return createHash('sha256').update(id).digest('hex').slice(0, 32);
}
