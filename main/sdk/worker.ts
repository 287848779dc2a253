import type { Readable } from 'node:stream';
import type { CopyOptions } from '../../agent/protocol/requests.ts';
import type { CommandEnd, CommandSpec, RunAheadRule, WorkerFacts } from '../../agent/protocol/commands.ts';
import type { ContainerEngine } from '../../agent/protocol/containers.ts';
import type { Permissions, TreeEntry, TreeQuery } from '../../agent/protocol/file-tree.ts';
import type { Stage } from '../model/stages.ts';
import type { AsksFor, HostKey, Progress } from './transport.ts';

export type WorkerStatus =
  | { state: 'connecting'; lastError: string | null }
  | { state: 'online'; since: number; facts: WorkerFacts }
  | { state: 'untrusted'; error: string; hostKey: HostKey }
  | { state: 'offline'; error: string; retryAt: number | null };

/** The obstacles to building that a worker's status does not show. */
export interface WorkerCondition {
  readonly stage: Stage | null;
  readonly asksFor: AsksFor | null;
  readonly lowDisk: string | null;
  readonly progress?: Progress | null;
}

/** The master's own machine, for commands that run there. No entry of `farm.yaml` can have this name. */
export const MASTER_WORKER = '(master)';

/** A command that the worker starts by itself when its turn comes. A job of the same id then follows it. */
export interface Successor extends Pick<Job, 'id' | 'epoch' | 'spec'> {
  readonly succession: RunAheadRule;
}

export interface Job {
  /** The same id always means the same command, which runs at most once. */
  readonly id: string;
  readonly spec: CommandSpec;
  /** The worker's epoch when the command was first asked for. In another one, it is never started. */
  readonly epoch: string;
  readonly successors?: readonly Successor[];
  /** How much of the command's output is already stored. */
  readonly offset: number;
  /** Takes one gzip block of output. On return it must be stored, together with the new offset. The next block waits for the promise. */
  onOutput(block: Buffer, offset: number, track: number): void | Promise<void>;
  /** Ends the command's process tree. The job then ends as `stopped`, once the tree is gone. */
  readonly stop: AbortSignal;
  /** Stops following the command, which runs on. The job rejects with the signal's reason. */
  readonly detach: AbortSignal;
}

export interface WorkerDisk {
  remove(path: string, signal: AbortSignal): Promise<void>;
  copy(from: string, to: string, signal: AbortSignal, options?: CopyOptions): Promise<void>;
  unpack(archive: string, to: string, list: string, signal: AbortSignal): Promise<void>;
  makeFolder(path: string, signal: AbortSignal): Promise<void>;
  /** Writes a file whole or not at all. `open` is called again after a lost connection. */
  write(path: string, open: () => Readable, signal: AbortSignal, permissions?: Permissions): Promise<void>;
  /** Lists files. The worker is not trusted and may list anything without end, so check each path and set a limit. */
  list(query: TreeQuery, signal: AbortSignal): AsyncIterable<TreeEntry>;
  /** Reads exactly as many bytes as were listed. After a lost connection it resumes where it was. */
  read(path: string, listed: TreeEntry, signal: AbortSignal): AsyncIterable<Buffer>;
  diskUsageKiB(path: string, signal: AbortSignal): Promise<number>;
}

/**
 * A worker, as one build sees it. Every call outlasts lost connections: it waits for the worker to
 * return, until its signal aborts it. Paths use `/`, and relative ones start at the worker's `baseDir`.
 */
export interface Worker extends WorkerDisk {
  facts(signal: AbortSignal): Promise<WorkerFacts>;
  /** A TCP port of the worker on which nothing listens. */
  freePort(signal: AbortSignal): Promise<number>;
  containerEngine(signal: AbortSignal): Promise<ContainerEngine>;
  /** Ends as `unreachable` if the job is stopped while the worker is offline, or goes offline before it confirms. */
  run(job: Job): Promise<CommandEnd | { kind: 'unreachable' }>;
  /** Lets the worker delete what it keeps of a command whose end is stored. */
  forget(id: string): void;
}

export type CommandRunner = Pick<Worker, 'facts' | 'run' | 'forget'>;

/** Keeps a worker's connection as it is, whatever the configuration does meanwhile. */
export interface WorkerLease {
  readonly worker: Worker;
  release(): void;
}
