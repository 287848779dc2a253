import { mkdirSync } from 'node:fs';
import { messageOf } from '../errors.ts';
import type { Workspace } from '../files/workspace.ts';
import type { Job } from '../jobs/job-table.ts';
import { Recorder } from '../output/recorder.ts';
import { platform } from '../platform.ts';
import type { Launcher, Running } from '../processes/launcher.ts';
import { AwakeTimer } from '../protocol/awake-timer.ts';
import type { CommandEnd, CommandSpec } from '../protocol/commands.ts';
import { saysDiskIsFull } from '../protocol/full-disk.ts';
import { DiskCheck } from './disk-check.ts';
import type { Spool } from './spool.ts';

type Interruption = 'timeout' | 'maxTime' | 'stopped';

/** One run of a command, from its start until its processes are gone and its spool is complete. */
export class Execution {
  /**
   * Resolves when the command is over. It never rejects, since a failure is recorded in the spool as the command's
   * end.
   */
  readonly ended: Promise<void>;
  readonly #spool: Spool;
  readonly #recorder: Recorder;
  readonly #disk: DiskCheck;
  readonly #job: Job | undefined;
  #interruption: Interruption | undefined;
  #wake: (() => void) | undefined;
  #silence: AwakeTimer | undefined;
  #spoolFailure: string | undefined;
  #advice: string | undefined;

  constructor(spec: CommandSpec, spool: Spool, workspace: Workspace, launcher: Launcher, job?: Job) {
    this.#spool = spool;
    this.#job = job;
    const workdir = workspace.resolve(spec.workdir);
    this.#disk = new DiskCheck(workdir, spool.folder);
    this.#recorder = new Recorder(
      spec,
      {
        onBlock: (track, block) => this.#store(track, block),
        onActivity: () => this.#silence?.reset(),
      },
      job,
    );
    this.ended = this.#run(spec, workspace, launcher)
      .catch((error: unknown) => unstartable(this.#recorder.mask(messageOf(error))))
      .then(async (end) => {
        this.#disk.stop();
        await this.#recorder.end();
        spool.finish(
          await this.#detectFullDisk(this.#spoolFailure ? unstartable(this.#spoolFailure) : end, workdir),
        );
      });
  }

  interrupt(why: Interruption): void {
    this.#interruption ??= why;
    this.#wake?.();
  }

  async #run(spec: CommandSpec, workspace: Workspace, launcher: Launcher): Promise<CommandEnd> {
    const cwd = await workspace.settled(spec.workdir);
    await this.#recorder.prepare(cwd);
    if (this.#interruption) return { kind: this.#interruption, at: Date.now() };

    mkdirSync(cwd, { recursive: true });
    const env = launcher.environment(spec, cwd);
    if (spec.logEnviron) this.#recorder.listEnvironment(env);
    const running = await launcher.launch({
      command: spec.command,
      container: spec.container,
      secrets: spec.secrets,
      cwd,
      env,
      usePty: spec.usePty,
      stdinFile: spec.stdinFile === undefined ? undefined : workspace.resolve(spec.stdinFile),
      stdinText: spec.stdinText,
      mark: this.#spool.mark,
      onOutput: (stream, bytes) => {
        this.#disk.onOutput(bytes);
        this.#advice ??= platform.adviceOn(bytes);
        this.#recorder.write(stream, bytes);
      },
    });
    const end = await this.#supervise(running, spec).finally(() => this.#finish(running));
    if (this.#advice && end.kind === 'exited' && end.code !== 0) this.#recorder.note(this.#advice);
    if (end.kind !== 'stopped') await this.#recorder.collect();
    return end;
  }

  /** As on GitHub, what a job's step leaves in the background runs on until the job ends. */
  async #finish(running: Running): Promise<void> {
    if (!this.#job || this.#interruption) return running.finish();
    const background = await running.detach();
    if (background) this.#job.adopt(background, this.#spool.mark);
  }

  async #supervise(running: Running, { timeoutMs, maxTimeMs }: CommandSpec): Promise<CommandEnd> {
    this.#silence = this.#limit(timeoutMs, 'timeout');
    const deadline = this.#limit(maxTimeMs, 'maxTime');
    if (!this.#interruption)
      await Promise.race([running.exited, new Promise<void>((resolve) => (this.#wake = resolve))]);
    this.#silence?.cancel();
    deadline?.cancel();

    if (!this.#interruption) return running.exited;
    const survivor = await running.endTree();
    if (survivor === undefined) await running.exited;
    else
      this.#recorder.note(
        `Process ${survivor} runs as another user, so it cannot be ended. End it yourself.`,
      );
    return { kind: this.#interruption, at: Date.now() };
  }

  /** The agent checks for a full disk, since the next command may free it before the master hears of this one. */
  async #detectFullDisk(end: CommandEnd, workdir: string): Promise<CommandEnd> {
    if (end.kind === 'stopped' || (end.kind === 'exited' && end.code === 0)) return end;
    const isOwnWrite = end.kind === 'unstartable' && saysDiskIsFull(end.reason);
    const folder = isOwnWrite ? workdir : await this.#disk.fullFolder().catch(() => undefined);
    return folder ? { kind: 'diskFull', folder: this.#recorder.mask(folder), at: Date.now() } : end;
  }

  #limit(ms: number | undefined, why: Interruption): AwakeTimer | undefined {
    return ms ? new AwakeTimer(ms, () => this.interrupt(why)) : undefined;
  }

  #store(track: number, block: Buffer): void {
    if (this.#spoolFailure) return;
    try {
      this.#spool.append(track, block);
    } catch (error) {
      this.#spoolFailure = `its output could not be stored (${messageOf(error)}). Check the worker's disk.`;
      this.interrupt('stopped');
    }
  }
}

function unstartable(reason: string): CommandEnd {
  return { kind: 'unstartable', reason, at: Date.now() };
}
