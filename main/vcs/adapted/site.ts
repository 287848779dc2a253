import { UserError } from '../../errors/user-error.ts';
import { withoutPasswords } from '../../text/passwords.ts';

export interface RunOptions {
  /** Runs it in the parent of the site's folder, for a client that insists on making the folder itself. */
  readonly above?: boolean;
  readonly env?: Readonly<Record<string, string>>;
  readonly input?: string;
  /** An exit code besides 0 that is no failure. */
  readonly tolerate?: number;
}

/** A folder on the master's machine or on a worker, in which a client runs. */
export interface Site {
  /** Absolute on the master's machine. On a worker, from the builder's folder. */
  readonly folder: string;
  /** The last part of `folder`. */
  readonly leaf: string;
  /** Fills a build's properties in. Only an ordinary build has it: the master and tries keep apart from those. */
  readonly fill?: (template: string) => string;
  /** Gives stdout, or throws a `Refusal`. */
  run(argv: readonly string[], options?: RunOptions): Promise<string>;
  /** Takes a path from the folder. */
  remove(path: string): Promise<void>;
  copy(from: string, to: string): Promise<void>;
  /** The repository's. */
  password(): Promise<string | undefined>;
}

/** The client could not start, or ran out of time. Neither an empty folder nor another revision would help. */
export class ClientFault extends UserError {}

/** Clients then speak English, and take file names to be UTF-8. */
export const CLIENT_ENV = { LC_ALL: 'C.UTF-8', LANGUAGE: 'en' };

const MAX_COMPLAINT_LENGTH = 2000;

export function complaintOf({ stdout, stderr }: { stdout: string; stderr: string }): string {
  return withoutPasswords(stderr.trim() || stdout.trim()).slice(-MAX_COMPLAINT_LENGTH);
}

/** For `catch`. Where the client's complaint fits `sign`, what was asked for does not exist. */
export function missingIf(sign: RegExp, message: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof UserError && sign.test(error.message) ? new UserError('missing', message) : error;
  };
}

export function linesOf(output: string): string[] {
  return output.split(/\r?\n/).filter(Boolean);
}
