import { once } from 'node:events';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parentPort, Worker } from 'node:worker_threads';
import { UserError } from '../errors/user-error.ts';
import { unpacked } from '../files/installation.ts';
import { Turns } from './turns.ts';

/**
 * The largest inputs take only seconds. The limit is far higher, so that a busy machine does not refuse a valid
 * input.
 */
const TIMEOUT_MINUTES = 5;
const MAX_HEAP_MIB = 320;
/**
 * How long an idle thread is kept. Tasks come in bursts, such as the steps of one edit, and afterwards it only holds
 * memory.
 */
const IDLE_MS = 2000;

interface Call {
  readonly name: string;
  readonly args: unknown[];
}

type Answer = { value: unknown } | { userError: Pick<UserError, 'kind' | 'message'> };

const turns = new Turns();
let idle: { worker: Worker; timer: NodeJS.Timeout } | undefined;

/**
 * A pure function whose cost grows with a user's input. A large input goes to a worker thread, within limits
 * of time and memory. Its arguments and result must be plain data, and `main/background.ts` must list it.
 */
export class BackgroundTask<Args extends unknown[], Value> {
  constructor(
    readonly name: string,
    readonly work: (...args: Args) => Value | Promise<Value>,
    /** Whether the work takes less time than starting a thread. */
    private readonly isSmall: (...args: Args) => boolean,
  ) {}

  async run(...args: Args): Promise<Value> {
    if (this.isSmall(...args)) return this.work(...args);
    const answer = await turns.take(() => callWorker({ name: this.name, args }));
    if ('userError' in answer) throw new UserError(answer.userError.kind, answer.userError.message);
    return answer.value as Value;
  }
}

/** Runs the tasks that the main thread sends. It is called in the worker thread. */
export function serveTasks(tasks: readonly { name: string; work: (...args: never[]) => unknown }[]): void {
  const answerTo = async ({ name, args }: Call): Promise<Answer> => {
    const task = tasks.find((each) => each.name === name);
    if (!task) throw new Error(`The task "${name}" is not listed in main/background.ts.`);
    try {
      return { value: await task.work(...(args as never[])) };
    } catch (error) {
      if (error instanceof UserError) return { userError: { kind: error.kind, message: error.message } };
      throw error;
    }
  };
  parentPort?.on(
    'message',
    (call: Call) => void answerTo(call).then((answer) => parentPort?.postMessage(answer)),
  );
}

async function callWorker(call: Call): Promise<Answer> {
  clearTimeout(idle?.timer);
  const worker = idle?.worker ?? startWorker();
  idle = undefined;
  const signal = AbortSignal.timeout(TIMEOUT_MINUTES * 60_000);
  try {
    worker.ref();
    worker.postMessage(call);
    const [answer] = (await once(worker, 'message', { signal })) as [Answer];
    worker.unref();
    idle = { worker, timer: setTimeout(endIdleWorker, IDLE_MS).unref() };
    return answer;
  } catch (error) {
    await worker.terminate();
    if (signal.aborted) throw overLimit(`${TIMEOUT_MINUTES} minutes`);
    const isOutOfMemory = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
    throw isOutOfMemory ? overLimit(`${MAX_HEAP_MIB} MiB of memory`) : error;
  }
}

function startWorker(): Worker {
  const here = import.meta.filename;
  const resourceLimits = { maxOldGenerationSizeMb: MAX_HEAP_MIB, maxYoungGenerationSizeMb: 16 };
  // Tests run the TypeScript sources, so their thread needs a loader. Otherwise this code is in a bundle, in a folder
  // of `dist/`.
  if (here.endsWith('.ts')) {
    const hooks = pathToFileURL(join(dirname(here), '..', '..', 'resources', 'scripts', 'json-imports.ts'));
    const execArgv = ['--experimental-transform-types', '--no-warnings', `--import=${hooks.href}`];
    return new Worker(join(dirname(here), '..', 'background.ts'), { resourceLimits, execArgv });
  }
  return new Worker(join(unpacked(join(dirname(here), '..', '..')), 'dist', 'background.cjs'), {
    resourceLimits,
  });
}

function endIdleWorker(): void {
  void idle?.worker.terminate();
  idle = undefined;
}

function overLimit(limit: string): UserError {
  return new UserError('invalid', `This takes more than the limit of ${limit}. Make the input smaller.`);
}
