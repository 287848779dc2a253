import type { Readable } from 'node:stream';
import { UserError } from '../../errors/user-error.ts';
import { TAGS } from '../../model/tag.ts';
import type { CheckoutRequest, Step } from '../../sdk/step.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { accessTo } from './credentials.ts';
import { LONG_PATHS, NO_HOOKS, REPOSITORY_VARIABLES, UNATTENDED } from './run-git.ts';
import { isOlderGit } from './version.ts';

/** Where data for git's stdin is put, inside `.git` so that it never shows as a file of the project. */
const INBOX = '.git/headrace-inbox';

/** The least minor version of git 2 for each hash. `config --default` came with 2.18, and SHA-256 with 2.29. */
const LEAST_MINOR = { sha1: 18, sha256: 29 };

/** The worker cannot reach the origin, so trying again in an empty folder would not help. */
export class OriginUnreachable extends UserError {}

/** Runs git in one work tree on a worker. */
export class WorkerGit {
  constructor(
    private readonly step: Step,
    private readonly folder: string,
    private readonly limits: Pick<CheckoutRequest, 'timeout' | 'maxTime'>,
  ) {}

  async run(
    args: string[],
    extra: { options?: string[]; env?: Record<string, string>; stdinFile?: string } = {},
  ): Promise<string> {
    const { timeout, maxTime } = this.limits;
    const unset = Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, null]));
    const outcome = await this.step.capture({
      command: ['git', ...NO_HOOKS, ...LONG_PATHS, ...(extra.options ?? []), ...args],
      workdir: this.folder,
      // Naming .git keeps a damaged one from sending git up to a repository around the worker's folder.
      env: { ...unset, GIT_DIR: '.git', ...UNATTENDED, ...extra.env },
      stdinFile: extra.stdinFile,
      timeout,
      maxTime,
    });
    if (outcome.result === 'success') return outcome.stdout;
    throw new UserError(
      'failed',
      `git ${args[0] ?? ''}: ${withoutPasswords(outcome.stderr.trim()) || outcome.text}`,
    );
  }

  async feed(args: string[], open: () => Readable): Promise<void> {
    const stdinFile = `${this.folder}/${INBOX}`;
    await this.step.worker.write(stdinFile, open);
    await this.run(args, { stdinFile });
    await this.step.worker.remove(stdinFile);
  }

  async fetch(origin: string): Promise<void> {
    const { url, ...access } = accessTo(origin);
    const flags = ['--quiet', '--prune', '--update-shallow', '--no-recurse-submodules'];
    const refspecs = ['+refs/heads/*:refs/remotes/origin/*', `+${TAGS}*:${TAGS}*`];
    try {
      await this.run(['fetch', ...flags, '--', url, ...refspecs], access);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (await this.succeeds(['ls-remote', '--', url, 'HEAD'], access)) throw error;
      const who = `${this.step.worker.name} cannot read ${withoutPasswords(url)}`;
      throw new OriginUnreachable(
        'failed',
        `${who}. Give it access, or remove "fetch: worker".\n${error.message}`,
      );
    }
  }

  /** Completes "the worker has …", if its git cannot be counted on to check this revision out. */
  async missingGitFor(revision: string): Promise<string | undefined> {
    const answer = await this.run(['--version']).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
    });
    if (answer === undefined) return 'no git';
    const least = revision.length === 64 ? LEAST_MINOR.sha256 : LEAST_MINOR.sha1;
    return isOlderGit(answer, least) ? `no git of version 2.${least} or newer` : undefined;
  }

  async succeeds(...call: Parameters<WorkerGit['run']>): Promise<boolean> {
    try {
      await this.run(...call);
      return true;
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  }
}
