import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { lstat, mkdir, open, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, UserError } from '../errors/user-error.ts';
import { renameFile } from '../files/rename-file.ts';
import { type JobAnswer, jobAnswer, MAX_JOB_BYTES } from './job.ts';

const SUBFOLDERS = ['tmp', 'new', 'cur'] as const;
/**
 * Files are readable by all, since the master and the sender are different accounts. The folder's own mode keeps
 * others out.
 */
const READABLE = 0o644;

/**
 * A maildir of jobs. A file is written in `tmp`, and renamed into `new` once it is whole. The master answers in
 * `cur`, where it also keeps the jobs that it refuses. Other people write here, so no link is ever followed.
 */
export class JobFolder {
  constructor(readonly path: string) {}

  /** Makes the folders that are missing, for the master's account alone. */
  async prepare(): Promise<void> {
    for (const subfolder of SUBFOLDERS)
      await mkdir(join(this.path, subfolder), { recursive: true, mode: 0o700 });
  }

  /** Puts a job into `new`, and returns its name. */
  async deliver(job: Buffer): Promise<string> {
    const name = `${Date.now()}.${randomUUID()}`;
    await this.put(join('new', name), job).catch((error: unknown) => {
      const remedy = 'It must be the "jobdir" of a try scheduler, and you must be allowed to write there.';
      throw new UserError('failed', `Cannot leave a job in ${this.path} (${messageOf(error)}). ${remedy}`);
    });
    return name;
  }

  /** The names of the jobs in `new`, oldest first. */
  async waiting(): Promise<string[]> {
    for (const path of SUBFOLDERS.map((subfolder) => join(this.path, subfolder)))
      if (!(await lstat(path)).isDirectory()) throw new Error(`${path} is not a folder`);
    return (await readdir(join(this.path, 'new'))).filter((name) => !name.startsWith('.')).sort();
  }

  async read(name: string): Promise<{ bytes: Buffer; uid: number }> {
    // Without O_NONBLOCK, opening a named pipe would wait for its writer.
    const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
    const file = await open(join(this.path, 'new', name), flags);
    try {
      const stats = await file.stat();
      // A hard link is rejected, since it would let a user submit a file in the name of its real owner.
      if (!stats.isFile() || stats.nlink > 1) throw new UserError('invalid', 'A job must be a plain file.');
      if (stats.size > MAX_JOB_BYTES)
        throw new UserError('invalid', 'The patch is larger than the limit of 32 MiB.');
      const { buffer, bytesRead } = await file.read(Buffer.alloc(stats.size));
      return { bytes: buffer.subarray(0, bytesRead), uid: stats.uid };
    } finally {
      await file.close();
    }
  }

  /** Takes a job out of `new`, and writes the master's answer to it. */
  async finish(name: string, answer: JobAnswer): Promise<void> {
    const job = join(this.path, 'new', name);
    await ('error' in answer ? renameFile(job, this.pathOfRefused(name)) : rm(job, { force: true }));
    await this.put(join('cur', `${name}.answer`), JSON.stringify(answer));
  }

  pathOfRefused(name: string): string {
    return join(this.path, 'cur', name);
  }

  /** Undefined until the master has answered. The answer to a refused job is left beside that job. */
  async takeAnswer(name: string): Promise<JobAnswer | undefined> {
    const file = join(this.path, 'cur', `${name}.answer`);
    const text = await readFile(file, 'utf8').catch(() => undefined);
    const answer = text === undefined ? undefined : jobAnswer.parse(JSON.parse(text));
    // In a sticky folder only the master may delete the answer.
    if (answer && 'buildset' in answer) await rm(file).catch(() => undefined);
    return answer;
  }

  private async put(place: string, content: Buffer | string): Promise<void> {
    const draft = join(this.path, 'tmp', randomUUID());
    const file = await open(draft, 'wx');
    try {
      await file.chmod(READABLE);
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await renameFile(draft, join(this.path, place));
  }
}
