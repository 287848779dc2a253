import { existsSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { execa, ExecaError } from 'execa';
import { SSHD_DESCRIPTORS } from '../../../agent/protocol/environment.ts';
import { UserError } from '../../errors/user-error.ts';
import { inWords } from '../../text/durations.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { MASTER_MINOR } from './version.ts';

const TIMEOUT_MS = 30 * 60_000;
const MAX_OUTPUT_BYTES = 256 * 1024 * 1024;
const UNKNOWN_OPTION = /^(?:fatal|error): (?:unrecognized argument|unknown option|unknown value for --)/i;

const INSTALL_COMMANDS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'xcode-select --install',
  win32: 'winget install Git.Git',
};

/** Variables that git sets for its hooks. If inherited, they would point every command at another repository. */
export const REPOSITORY_VARIABLES = [
  'GIT_DIR',
  'GIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_OBJECT_DIRECTORY',
  'GIT_COMMON_DIR',
];

/** Nobody is there to answer a prompt, and some failures are told apart by their English words. */
export const UNATTENDED = { GIT_TERMINAL_PROMPT: '0', GCM_INTERACTIVE: 'never', LANGUAGE: 'en' };

/**
 * The user's hooks, and those that a build installs, are for their own work. The path names a file, so no hook can be
 * put below it. With the usual `/dev/null`, Git LFS for Windows would make that folder in the work tree.
 */
export const NO_HOOKS = ['-c', 'core.hooksPath=.git/HEAD'];

/** Without it, Git for Windows stops at paths of 260 characters. Every other git ignores it. */
export const LONG_PATHS = ['-c', 'core.longpaths=true'];

/**
 * The environment in which `git init` uses the same hash as `object`. Unlike `--object-format`, every git accepts
 * it.
 */
export function hashLike(object = ''): Record<string, string> {
  return { GIT_DEFAULT_HASH: object.length === 64 ? 'sha256' : 'sha1' };
}

/** A path from `rawText`, as `run` would give it. */
export function readablePath(raw: string): string {
  return Buffer.from(raw, 'latin1').toString();
}

export class GitTimeout extends UserError {}

/** Runs git on the master, in one folder. */
export class Git {
  constructor(
    private readonly folder: string,
    private readonly signal?: AbortSignal,
    private readonly env: Record<string, string> = {},
  ) {}

  /** A copy of this runner, with more environment variables. */
  with(env: Record<string, string>): Git {
    return new Git(this.folder, this.signal, { ...this.env, ...env });
  }

  run(args: string[], input: string | Buffer = '', timeout = TIMEOUT_MS): Promise<string> {
    return this.output(args, input, timeout, 'utf8');
  }

  /**
   * Gives the output as Latin-1, one character for each byte, for file names that go back to git and need not be
   * UTF-8.
   */
  rawText(args: string[]): Promise<string> {
    return this.output(args, '', TIMEOUT_MS, 'latin1');
  }

  private async output(
    args: string[],
    input: string | Buffer,
    timeout: number,
    encoding: 'utf8' | 'latin1',
  ): Promise<string> {
    try {
      const options = { ...this.options(), input, timeout, encoding, maxBuffer: MAX_OUTPUT_BYTES };
      return (await execa('git', [...LONG_PATHS, ...args], options)).stdout;
    } catch (error) {
      if (!(error instanceof ExecaError)) throw error;
      if (error.timedOut) throw new GitTimeout('failed', `git gave no answer in ${inWords(timeout)}.`);
      // A missing working folder gives the same code as a missing program.
      if (error.code === 'ENOENT' && existsSync(this.folder)) {
        const command = INSTALL_COMMANDS[process.platform] ?? 'apt install git';
        throw new UserError(
          'failed',
          `git was not found on this machine. Install it, as with "${command}" or from git-scm.com, and start Headrace again.`,
        );
      }
      const cause = (error as ExecaError<{ encoding: 'utf8' }>).stderr.trim() || error.shortMessage;
      const hint = UNKNOWN_OPTION.test(cause)
        ? `The master needs git 2.${MASTER_MINOR} or newer. Its git said: `
        : '';
      throw new UserError('failed', hint + withoutPasswords(cause.replace(/^fatal: /gm, '')));
    }
  }

  /** The stream fails if git does. */
  stream(args: string[], input: string): Readable {
    const subprocess = execa('git', [...LONG_PATHS, ...args], {
      ...this.options(),
      input,
      encoding: 'buffer',
      buffer: { stdout: false },
    });
    subprocess.catch(() => undefined);
    return subprocess.readable();
  }

  // eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- execa infers from the literals
  private options() {
    const unset = Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, undefined]));
    const env = { ...unset, [SSHD_DESCRIPTORS]: undefined, ...UNATTENDED, ...this.env };
    return {
      cwd: this.folder,
      env,
      cancelSignal: this.signal,
      // Its ssh or HTTP helper would otherwise outlive it, and hold its pipes open.
      killDescendants: true,
      timeout: TIMEOUT_MS,
      stripFinalNewline: false,
    } as const;
  }
}
