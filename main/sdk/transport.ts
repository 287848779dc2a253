import type { Readable, Writable } from 'node:stream';
import type { z } from 'zod';
import { UserError } from '../errors/user-error.ts';
import type { Stage } from '../model/stages.ts';
import type { ShellTarget } from '../model/views/builds/shell.ts';

/** A byte stream to a process on a worker. `output` ends or fails when the connection is lost. */
export interface Channel {
  readonly input: Writable;
  readonly output: Readable;
  /** The end of what the process wrote to stderr, to explain a failure. */
  diagnostics(): string;
  /** Resolves once everything that the channel started is gone. Safe to call twice. */
  close(): Promise<void>;
}

export interface Link {
  /** A POSIX `sh` or Windows' `cmd`, reading commands from its input, or the agent itself. */
  readonly to: 'shell' | 'cmd' | 'agent';
  readonly channel: Channel;
}

/** How far a long transfer has got, in bytes. */
export interface Progress {
  readonly what: string;
  readonly done: number;
  readonly total: number | null;
}

export interface ConnectContext {
  /** The folder of `farm.yaml`, against which relative paths resolve. */
  readonly home: string;
  readonly signal: AbortSignal;
  /** The user's answer to a `CredentialNeeded`, for this attempt alone. */
  readonly password?: string;
  /** Tells the user that the stages before this one have passed. */
  readonly onStage?: (stage: Stage) => void;
  /** Starts the agent on the master's own machine. */
  startLocalAgent(): Promise<Channel>;
  /** The link on which the worker has dialled in, if one waits. */
  readonly call?: Link;
}

/** One kind of worker: how its options read, and how to reach it. */
export interface WorkerType<Options = unknown> {
  readonly options: z.ZodType<Options>;
  /** Where the worker is, in a few words. */
  address(options: Options): string;
  /** Whether the worker calls the master, so that trying again gains nothing. */
  readonly dialsIn?: boolean;
  connect(options: Options, context: ConnectContext): Promise<Link>;
  /** How a person gets a shell there. `home` is the folder of `farm.yaml`. */
  entrance?(options: Options, home: string): ShellTarget;
}

export function defineWorker<Options>(type: WorkerType<Options>): WorkerType<Options> {
  return type;
}

export interface HostKey {
  readonly host: string;
  readonly type: string;
  /** As OpenSSH prints it: `SHA256:…`. */
  readonly fingerprint: string;
}

/** Thrown by `connect` when only the user can say whether the host is the right one. */
export class UnknownHostKey extends Error {
  constructor(
    readonly key: HostKey,
    /** Remembers the key, so that the next attempt passes. */
    readonly trust: () => Promise<void>,
  ) {
    super(
      `${key.host} is not a known host. Check that its ${key.type} key is ${key.fingerprint}, then trust it.`,
    );
  }
}

/** The credentials with which the master could sign in to a worker. Either will do. */
export interface AsksFor {
  readonly passphrase: { files: string[] } | null;
  readonly password: { account: string; canInstallKey: boolean } | null;
}

/** Thrown by `connect` when the user may know a password or passphrase that works. */
export class CredentialNeeded extends UserError {
  constructor(
    message: string,
    readonly asksFor: AsksFor,
    readonly remedies: {
      /** Opens a key, so that the next attempt can offer it. */
      unlock(passphrase: string): Promise<void>;
      /** Gives the worker's new `identityFile`. */
      installKey(password: string): Promise<string>;
    },
  ) {
    super('failed', message);
  }
}
