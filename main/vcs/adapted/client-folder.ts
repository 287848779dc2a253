import { UserError } from '../../errors/user-error.ts';
import { withoutPasswords } from '../../text/passwords.ts';

export interface RunOptions {
  /** Runs it in the parent of the folder, for a client that insists on making the folder itself. */
  readonly above?: boolean;
  readonly env?: Readonly<Record<string, string>>;
  readonly input?: string;
  /** An exit code besides 0 that is no failure. */
  readonly tolerate?: number;
}

/** A folder on the master's machine or on a worker, in which a client runs. */
export interface ClientFolder {
  /** The path: absolute on the master's machine, and relative to the builder's folder on a worker. */
  readonly folder: string;
  /** The last part of `folder`. */
  readonly leaf: string;
  /** Fills a build's properties into a template. Absent on the master, and in tries and untrusted builds. */
  readonly fill?: (template: string) => string;
  /** Gives stdout, or throws a `UserError`. */
  run(argv: readonly string[], options?: RunOptions): Promise<string>;
  /** Deletes a path, which is relative to the folder. */
  remove(path: string): Promise<void>;
  copy(from: string, to: string): Promise<void>;
  /** The repository's password, with its secret filled in. */
  password(): Promise<string | undefined>;
}

/** The client could not start, or ran out of time. Neither an empty folder nor another revision would help. */
export class ClientUnavailable extends UserError {}

/** Makes clients print English messages, and take file names to be UTF-8. */
export const CLIENT_ENV = { LC_ALL: 'C.UTF-8', LANGUAGE: 'en' };

const MAX_ERROR_LENGTH = 2000;

export function errorOutputOf({ stdout, stderr }: { stdout: string; stderr: string }): string {
  return withoutPasswords(stderr.trim() || stdout.trim()).slice(-MAX_ERROR_LENGTH);
}

/** A `catch` handler that turns a client's error which matches `sign` into a "missing" error with this message. */
export function missingIf(sign: RegExp, message: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof UserError && sign.test(error.message) ? new UserError('missing', message) : error;
  };
}

export function linesOf(output: string): string[] {
  return output.split(/\r?\n/).filter(Boolean);
}
