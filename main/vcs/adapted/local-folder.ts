import { cp, mkdir, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { execa } from 'execa';
import { UserError } from '../../errors/user-error.ts';
import { inWords } from '../../text/durations.ts';
import {
  CLIENT_ENV,
  ClientUnavailable,
  errorOutputOf,
  type RunOptions,
  type ClientFolder,
} from './client-folder.ts';

const TIMEOUT_MS = 30 * 60_000;
const MAX_OUTPUT_BYTES = 256 * 1024 * 1024;

export interface LocalContext {
  /** How errors name this machine, such as "the master". */
  readonly machine: string;
  readonly signal?: AbortSignal;
  readonly password?: () => Promise<string | undefined>;
}

/** A folder on this machine. */
export class LocalFolder implements ClientFolder {
  readonly leaf: string;

  constructor(
    readonly folder: string,
    private readonly local: LocalContext,
  ) {
    this.leaf = basename(folder);
  }

  async run([program = '', ...args]: readonly string[], options: RunOptions = {}): Promise<string> {
    const { machine, signal } = this.local;
    const cwd = options.above ? dirname(this.folder) : this.folder;
    await mkdir(cwd, { recursive: true });
    const ended = await execa(program, args, {
      cwd,
      // p4 believes PWD rather than the system.
      env: { ...CLIENT_ENV, PWD: cwd, ...options.env },
      input: options.input ?? '',
      cancelSignal: signal,
      killDescendants: true,
      timeout: TIMEOUT_MS,
      maxBuffer: MAX_OUTPUT_BYTES,
      stripFinalNewline: false,
      reject: false,
    });
    if (!ended.failed || (ended.exitCode ?? NaN) === options.tolerate) return ended.stdout;
    if (ended.timedOut)
      throw new ClientUnavailable('failed', `${program} gave no answer in ${inWords(TIMEOUT_MS)}.`);
    if (ended.code === 'ENOENT' || ended.code === 'EACCES') {
      const remedy = 'Install it, or add its folder to PATH.';
      throw new ClientUnavailable('failed', `"${program}" was not found on ${machine}. ${remedy}`);
    }
    // A client may repeat what it was given, as brz does when it takes the password for a name.
    const password = await this.password();
    const errorOutput = password ? errorOutputOf(ended).replaceAll(password, '***') : errorOutputOf(ended);
    throw new UserError('failed', errorOutput || `${program} failed, and did not say why.`);
  }

  remove(path: string): Promise<void> {
    return rm(join(this.folder, path), { recursive: true, force: true });
  }

  copy(from: string, to: string): Promise<void> {
    return cp(join(this.folder, from), join(this.folder, to), { recursive: true, verbatimSymlinks: true });
  }

  async password(): Promise<string | undefined> {
    return this.local.password?.();
  }
}
