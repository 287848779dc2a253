import { buffer } from 'node:stream/consumers';
import { z } from 'zod';
import { HASH, HASH_BYTES, MAX_CACHE_FILES } from '../../../agent/protocol/cache-tree.ts';
import type { WorkerFacts } from '../../../agent/protocol/commands.ts';
import type { TreeEntry } from '../../../agent/protocol/file-tree.ts';
import type { Task, TaskRequest, TaskResult } from '../../../agent/protocol/tasks.ts';
import { messageOf } from '../../errors/user-error.ts';
import { checkTask, resultOfTask, taskCommand, TaskError } from '../commands/agent-task.ts';
import { inBuilddir } from '../commands/command-spec.ts';
import type { Commands } from '../commands/commands.ts';
import type { BuildWorkers } from '../context.ts';
import type { Journal } from '../step/journal.ts';
import { Observers } from '../step/observers.ts';

type CacheTask = Exclude<Task, 'findTools' | 'installTools'>;

interface Runtime {
  readonly record: { readonly id: number };
  readonly journal: Journal;
  readonly commands: Commands;
  readonly signal: AbortSignal;
}

/**
 * The cache store, in the worker's base folder. All trust levels can share it, since each file is checked against
 * its hash.
 */
const FOLDER = '.caches';

/** A task prints nothing until it is done, so the usual timeout for a silent command would be too short. */
const TASK_SECONDS = 3600;

const hash = z.string().regex(HASH);
const count = z.int().nonnegative();
const RESULTS: { [T in CacheTask]?: z.ZodType<TaskResult<T>> } = {
  hashKeyFiles: z.object({ hash, count }),
  saveCache: z.object({ tree: hash, files: count }),
  syncFolder: z.object({ isWhole: z.boolean() }),
  restoreCache: z.object({ lacks: z.enum(['tree', 'files']).nullable() }),
};

/** Runs one step's cache operations on its worker. A failure there is thrown as a `TaskError`. */
export class WorkerStore {
  /**
   * The absolute paths of the store, of the list of hashes that the receiving side lacks, and of the pack that
   * carries those files.
   */
  readonly folder: string;
  readonly wants: string;
  readonly pack: string;

  private constructor(
    private readonly context: BuildWorkers,
    private readonly runtime: Runtime,
    private readonly facts: Pick<WorkerFacts, 'baseDir' | 'agentCommand'>,
  ) {
    this.folder = this.absolute(FOLDER);
    this.wants = `${this.folder}/transfers/${runtime.record.id}.wants`;
    this.pack = `${this.folder}/transfers/${runtime.record.id}.pack`;
  }

  static async open(context: BuildWorkers, runtime: Runtime): Promise<WorkerStore> {
    const facts = await runtime.journal.remember('worker', async () => {
      const { baseDir, agentCommand } = await context.worker.facts(runtime.signal);
      return { baseDir, agentCommand };
    });
    return new WorkerStore(context, runtime, facts);
  }

  absolute(path: string): string {
    return inBuilddir(this.facts.baseDir, path);
  }

  treeFile(tree: string): string {
    return `${this.folder}/trees/${tree}`;
  }

  async run<T extends CacheTask>(task: T, request: TaskRequest<T>, workdir: string): Promise<TaskResult<T>> {
    const command = { ...taskCommand(this.facts, task, request, workdir), timeout: TASK_SECONDS };
    const outcome = await this.runtime.commands.capture(command, new Observers(() => undefined), false);
    const schema: z.ZodType<TaskResult<T>> | undefined = RESULTS[task];
    if (schema) return resultOfTask(outcome, schema);
    checkTask(outcome);
    return null as TaskResult<T>;
  }

  /**
   * Runs a transfer between the master and the worker, which a replay does not repeat. Every error, even a full
   * disk, becomes a `TaskError`, so that the step can go on without the cache.
   */
  async transfer<Value>(label: string, work: () => Promise<Value>): Promise<Value> {
    const { journal, signal } = this.runtime;
    const outcome = await journal.remember(['cache', label], () =>
      work().then(
        (value) => ({ value }),
        (error: unknown) => {
          signal.throwIfAborted();
          return { reason: messageOf(error) };
        },
      ),
    );
    if ('reason' in outcome) throw new TaskError(outcome.reason);
    return outcome.value;
  }

  async *read(path: string, maxSize = Infinity): AsyncGenerator<Buffer> {
    const { worker } = this.context;
    const { signal } = this.runtime;
    let file: TreeEntry | undefined;
    for await (file of worker.list({ root: path, wanted: '^$', depth: 0 }, signal)) break;
    if (file?.kind !== 'file' || file.size > maxSize) throw new Error(`${path} is missing or too large`);
    yield* worker.read(path, file, signal);
  }

  readWants(): Promise<Buffer> {
    return buffer(this.read(this.wants, MAX_CACHE_FILES * HASH_BYTES));
  }

  async removeTransfers(): Promise<void> {
    const { worker } = this.context;
    await this.transfer('tidy', async () => {
      await Promise.all([this.wants, this.pack].map((path) => worker.remove(path, this.runtime.signal)));
    });
  }
}
