import { execa } from 'execa';
import type { Logger } from 'pino';
import type { Clock } from '../concurrency/clock.ts';
import { messageOf } from '../errors/user-error.ts';
import { resolvePath } from '../files/user-path.ts';
import type { Farm } from '../model/farm.ts';
import type { NewAuditEntry } from '../store/users/audit.ts';
import { trySchedulersOf } from './admission.ts';
import { readJob } from './job.ts';
import { JobFolder } from './job-folder.ts';
import type { Tries } from './tries.ts';

interface Deps {
  readonly home: string;
  readonly tries: Pick<Tries, 'submit'>;
  readonly clock: Clock;
  readonly log: Logger;
  record(entry: NewAuditEntry): void;
  /** Shows a message beside a scheduler, or with null removes it. */
  warn(scheduler: string, message: string | null): void;
}

interface Watched {
  readonly scheduler: string;
  readonly folder: JobFolder;
  /** Jobs that were dealt with but could not be moved, and must not be built again. */
  readonly stuck: Set<string>;
  /** Why the folder itself cannot be used. */
  error?: string;
}

// The folder is polled, since it may be on a network file system that sends no change events.
const POLL_MS = 500;

/** Turns the jobs in the folders of try schedulers into builds. */
export class JobIntake {
  private watched: Watched[] = [];
  private round: Promise<void> | undefined;
  private cancelTimer: (() => void) | undefined;
  private isClosed = false;

  constructor(private readonly deps: Deps) {}

  configure(farm: Farm): void {
    this.watched = trySchedulersOf(farm).flatMap(({ name, options: { jobdir } }) => {
      if (jobdir === undefined) return [];
      const path = resolvePath(this.deps.home, jobdir);
      const stuck = this.watched.find(({ folder }) => folder.path === path)?.stuck ?? new Set();
      return { scheduler: name, folder: new JobFolder(path), stuck };
    });
    this.poll();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.cancelTimer?.();
    await this.round;
  }

  private poll(): void {
    this.cancelTimer?.();
    if (this.isClosed || this.round || this.watched.length === 0) return;
    this.round = (async () => {
      for (const watched of this.watched) await this.takeJobs(watched);
      this.round = undefined;
      if (!this.isClosed) this.cancelTimer = this.deps.clock.after(POLL_MS, () => this.poll());
    })();
  }

  private async takeJobs(watched: Watched): Promise<void> {
    const { scheduler, folder, stuck } = watched;
    try {
      await folder.prepare();
      const names = await folder.waiting();
      if (watched.error !== undefined && stuck.size === 0) this.deps.warn(scheduler, null);
      watched.error = undefined;
      for (const name of stuck) if (!names.includes(name)) stuck.delete(name);
      for (const name of names) if (!this.isClosed && !stuck.has(name)) await this.take(watched, name);
    } catch (error) {
      const message = `The job folder cannot be used: ${messageOf(error)}`;
      if (message !== watched.error) this.warn(scheduler, message);
      watched.error = message;
    }
  }

  private async take(watched: Watched, name: string): Promise<void> {
    const { scheduler, folder, stuck } = watched;
    const answer = await this.submit(watched, name).then(
      (buildset) => ({ buildset }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    if ('error' in answer)
      this.warn(
        scheduler,
        `A job was refused, and is kept as ${folder.pathOfRefused(name)}. ${answer.error}`,
      );
    stuck.add(name);
    await folder.finish(name, answer);
    stuck.delete(name);
  }

  private async submit({ scheduler, folder }: Watched, name: string): Promise<number> {
    const { bytes, uid } = await folder.read(name);
    const { builders, reason, properties, ...work } = readJob(bytes);
    const who = await accountOf(uid);
    const user = { name: who, isAdmin: false, through: scheduler };
    const buildset = await this.deps.tries.submit(work, { builders, reason, properties, exclude: [] }, user);
    this.deps.record({
      who,
      address: 'job folder',
      action: 'Try work that is not pushed',
      subject: builders.join(', '),
    });
    return buildset;
  }

  private warn(scheduler: string, message: string): void {
    this.deps.log.warn({ scheduler }, message);
    this.deps.warn(scheduler, message);
  }
}

/**
 * The account's name for a uid. The `id` program is used because it also knows a directory service's accounts. On
 * Windows every file has the uid 0.
 */
async function accountOf(uid: number): Promise<string> {
  if (process.platform === 'win32') return 'jobdir';
  const { stdout, failed } = await execa('id', ['-nu', String(uid)], { reject: false });
  return failed ? String(uid) : stdout;
}
