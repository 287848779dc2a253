import { UserError } from '../../../errors/user-error.ts';
import { TAGS } from '../../../model/source/tag.ts';
import type { CheckoutRequest, Step } from '../../../sdk/step.ts';
import { withoutPasswords } from '../../../text/passwords.ts';
import { accessTo } from '../credentials.ts';
import { LONG_PATHS, NO_HOOKS, REPOSITORY_VARIABLES, UNATTENDED } from '../run-git.ts';
import { isOlderGit } from '../version.ts';

/** What a checkout uses of its step. */
export interface CheckoutStep extends Pick<Step, 'capture' | 'note' | 'once'> {
  readonly worker: Pick<Step['worker'], 'name' | 'remove' | 'copy' | 'unpack' | 'write'>;
}

interface Extra {
  /** These go before git's subcommand. */
  readonly options?: string[];
  readonly env?: Record<string, string>;
}

/** The least minor version of git 2 for each hash. SHA-256 came with 2.29. */
const LEAST_MINOR = { sha1: 18, sha256: 29 };

/** The worker cannot reach the origin, so trying again in an empty folder would not help. */
export class OriginUnreachable extends UserError {}

/** Runs git in one work tree on a worker. */
export class WorkerGit {
  constructor(
    private readonly step: CheckoutStep,
    private readonly folder: string,
    private readonly limits: Pick<CheckoutRequest, 'timeout' | 'maxTime'>,
  ) {}

  async run(args: string[], extra: Extra = {}): Promise<string> {
    const { timeout, maxTime } = this.limits;
    const unset = Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, null]));
    const outcome = await this.step.capture({
      command: ['git', ...NO_HOOKS, ...LONG_PATHS, ...(extra.options ?? []), ...args],
      workdir: this.folder,
      // Naming .git keeps a damaged one from sending git up to a repository around the worker's folder.
      env: { ...unset, GIT_DIR: '.git', ...UNATTENDED, ...extra.env },
      timeout,
      maxTime,
    });
    if (outcome.result === 'success') return outcome.stdout;
    throw new UserError(
      'failed',
      `git ${args[0] ?? ''}: ${withoutPasswords(outcome.stderr.trim()) || outcome.text}`,
    );
  }

  /** Runs one function of a script in git's own `sh`. The git that starts it opens no repository, since that may be broken. */
  runScript(script: string, action: string, { options = [], env }: Extra): Promise<string> {
    return this.run(['check-out', action], {
      options: [...options, '-c', 'alias.check-out=!eval "$HEADRACE_SCRIPT"'],
      env: { ...env, GIT_DIR: 'no-repository', HEADRACE_SCRIPT: `${script}\n` },
    });
  }

  /** Fetches every branch and tag, or `only` these refs, under names that any disk can tell apart. */
  async fetch(origin: string, only?: readonly string[]): Promise<void> {
    const { url, ...access } = accessTo(origin);
    const flags = ['--quiet', '--prune', '--update-shallow', '--no-recurse-submodules', '--no-tags'];
    const refspecs = only?.map((ref, index) => `+${ref}:refs/fetched/${index}`) ?? [
      '+refs/heads/*:refs/remotes/origin/*',
      `+${TAGS}*:${TAGS}*`,
    ];
    try {
      // The clone's script keeps track of packs, and repacks them itself.
      const options = [
        ...access.options,
        '-c',
        'fetch.unpackLimit=1',
        '-c',
        'gc.auto=0',
        '-c',
        'maintenance.auto=false',
      ];
      await this.run(['fetch', ...flags, '--', url, ...refspecs], { ...access, options });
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

  private async succeeds(...call: Parameters<WorkerGit['run']>): Promise<boolean> {
    try {
      await this.run(...call);
      return true;
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  }
}
