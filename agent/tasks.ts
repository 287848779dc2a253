import { json } from 'node:stream/consumers';
import { hashKeyFiles } from './caches/hash-files.ts';
import { bringBackKept, putAwayKept } from './caches/kept-folders.ts';
import { restoreCache, unpackCache } from './caches/restore.ts';
import { packCache, saveCache } from './caches/save.ts';
import { messageOf } from './errors.ts';
import { syncFolder } from './files/sync-folder.ts';
import { hashFiles } from './jobs/hash-files.ts';
import { pruneArchives } from './jobs/prune-archives.ts';
import type { Task, TaskRequest, TaskResult } from './protocol/tasks.ts';
import { findTools, installTools } from './tools/tools.ts';

const TASKS: { [T in Task]: (request: TaskRequest<T>) => TaskResult<T> | Promise<TaskResult<T>> } = {
  findTools,
  installTools,
  hashFiles,
  pruneArchives,
  hashKeyFiles,
  saveCache,
  packCache,
  unpackCache,
  restoreCache,
  putAwayKept,
  bringBackKept,
  syncFolder,
};

/** Does a task for the master, and exits. */
export async function runTask(name: string): Promise<void> {
  try {
    if (!Object.hasOwn(TASKS, name)) throw new Error(`this agent is too old for "${name}"`);
    const result = await TASKS[name as Task]((await json(process.stdin)) as never);
    process.stdout.write(result === null ? '' : JSON.stringify(result), () => process.exit(0));
  } catch (error) {
    process.stderr.write(`\n${messageOf(error)}\n`, () => process.exit(1));
  }
}
