import { stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import { UserError } from '../../errors/user-error.ts';
import { expandTilde } from '../../files/user-path.ts';
import { unquotePath } from '../../text/pasted-path.ts';

const MAX_FILE_BYTES = 2 * 1024 ** 2;
const MAX_RECORDING_BYTES = 16 * 1024 ** 2;
const PYTHONS = process.platform === 'win32' ? ['py', 'python', 'python3'] : ['python3', 'python', 'python2'];

export interface RecordOptions {
  readonly recorder: string;
  readonly python?: string;
  readonly timeoutSeconds?: number;
  readonly signal?: AbortSignal;
}

/** `given` is the path of a master.cfg, or of the folder that holds one. */
export async function findMasterCfg(given: string): Promise<string> {
  const path = resolve(expandTilde(unquotePath(given)));
  const found = await stat(path).catch(() => undefined);
  const file = found?.isDirectory() ? join(path, 'master.cfg') : path;
  const stats = await stat(file).catch(() => undefined);
  if (!stats?.isFile())
    throw new UserError('missing', `There is no file ${file}. Give the path of master.cfg.`);
  if (stats.size > MAX_FILE_BYTES)
    throw new UserError('invalid', `${file} is larger than the limit of 2 MiB.`);
  return file;
}

/** Runs a master.cfg under the recorder, and gives what the recorder printed. */
export async function record(
  file: string,
  { recorder, python, timeoutSeconds = 30, signal }: RecordOptions,
): Promise<string> {
  for (const program of python === undefined ? PYTHONS : [unquotePath(python)]) {
    // -B leaves no compiled files beside the user's modules.
    const result = await execa(/[/\\]/.test(program) ? resolve(program) : program, ['-B', recorder, file], {
      cwd: dirname(file),
      stdin: 'ignore',
      timeout: timeoutSeconds * 1000,
      maxBuffer: MAX_RECORDING_BYTES,
      cancelSignal: signal,
      killSignal: 'SIGKILL',
      killDescendants: true,
      reject: false,
    });
    if (result.code === 'ENOENT') continue;
    if (result.timedOut)
      throw new UserError(
        'failed',
        `${basename(file)} was stopped after ${timeoutSeconds} s. Take out what it waits for.`,
      );
    if (result.isMaxBuffer)
      throw new UserError(
        'invalid',
        `${basename(file)} configures more than the limit of 16 MiB. Import it in parts.`,
      );
    if (!result.failed) return result.stdout;
    const why =
      result.stderr.trim().slice(-500) || (result.signal ?? result.code ?? `exit code ${result.exitCode}`);
    throw new UserError('failed', `${program} could not run ${basename(file)}: ${why}`);
  }
  const tried = python ?? PYTHONS.join(', ');
  throw new UserError(
    'failed',
    `Python is needed to run ${basename(file)}, and none was found (${tried}). Install it, or give its path.`,
  );
}
