import type { CommandEnd, CommandSpec, RunAheadRule, WorkerFacts } from './commands.ts';
import type { ContainerEngine } from './containers.ts';
import type { Permissions, TreeEntry, TreeQuery } from './file-tree.ts';
import type { Inventory, Vitals } from './machine.ts';

export interface CopyOptions {
  /** True if git has just brought the source to a commit. A repeated copy of such a tree is quicker. */
  readonly isGitCheckout?: boolean;
}

/** How long the agent waits for a master. */
export interface MasterTimeouts {
  /** The agent hangs up on a master that has been silent for this long. */
  silenceMs: number;
  /** The agent exits after this long with neither a master nor a running command. */
  idleMs: number;
}

/**
 * What a master can ask. The agent sends nothing but one bounded reply to each request, so a request
 * is also the credit for its reply. A busy agent outlives an upgrade of its master: add to this list,
 * but never change an entry.
 */
interface Methods {
  /** Makes this connection the agent's only one. Without `umask`, the agent has the one that it inherited. */
  hello(params: MasterTimeouts & { umask?: number }): { version: string; facts: WorkerFacts };
  ping(params: null): null;
  /** Forgets every other command, and answers once their processes are gone. */
  sync(params: { keep: string[] }): { running: number };
  /** The agent hangs up. It exits if it holds nothing or, with `retire`, if it runs nothing. */
  goodbye(params: { retire: boolean }): null;

  /** Does nothing if the command is known, or belongs to another epoch. */
  start(params: { id: string; epoch: string; spec: CommandSpec; succession?: RunAheadRule }): null;
  /** Waits for output or an end. The reply's payload is spool records, and `end` comes with the last of them. */
  read(params: { id: string; offset: number }): {
    end: CommandEnd | null;
    askedAt: number;
    answeredAt: number;
  };
  /** A command that is stopped before it is started never starts. */
  stop(params: { id: string; epoch: string }): null;
  /** Deletes the command's spool, having ended it if it still runs. */
  forget(params: { id: string }): null;

  remove(params: { path: string }): null;
  copy(params: { from: string; to: string } & CopyOptions): null;
  /** Brings a folder to the tree in a gzipped tar. The file `list` remembers what came from there. */
  unpack(params: { archive: string; to: string; list: string }): null;
  /** A file in the making belongs to its connection, and goes with it. */
  createFile(params: { path: string } & Permissions): { file: number };
  /** Appends the request's payload. */
  appendToFile(params: { file: number }): null;
  /** Puts the file in its place, or drops it. */
  closeFile(params: { file: number; keep: boolean }): null;
  makeFolder(params: { path: string }): null;
  /** Lists one page of files. To get the next page, pass the last path as `after`. */
  listFiles(params: { query: TreeQuery; after?: string }): { entries: TreeEntry[]; hasMore: boolean };
  /** The reply's payload is that piece of a listed file. */
  readFile(params: { path: string; inode: number; offset: number; length: number }): null;
  measure(params: { path: string }): { kib: number };

  vitals(params: null): Vitals;
  inventory(params: null): Inventory;
  freePort(params: null): { port: number };
  containerEngine(params: null): ContainerEngine;
  /** Tries a file of this size in `baseDir`, in the temporary folder and in `folder`. */
  testWrite(params: { bytes: number; folder?: string }): { isFull: boolean };
}

export type Method = keyof Methods;
export type Params<M extends Method> = Parameters<Methods[M]>[0];
export type Result<M extends Method> = ReturnType<Methods[M]>;

export interface Request<M extends Method = Method> {
  serial: number;
  method: M;
  params: Params<M>;
}

export type Reply = { serial: number; result: unknown } | { serial: number; error: string };

export interface Answer<M extends Method> {
  result: Result<M>;
  payload?: Buffer;
}
