import { type Context, createContext, Script } from 'node:vm';
import { TimeSlice } from './time-slice.ts';

/** For how long a user's pattern may hold the thread. */
const MAX_HOLD_MS = 70;
/**
 * Where matching can be spread over turns of the event loop, one text is retried until it has taken this long in all.
 */
const MAX_TOTAL_MS = 500;
const SHORTEST_TRY_MS = 5;
const MAX_SHOWN_LENGTH = 200;
const SIMPLIFY = 'Simplify it: no two of its repeats should be able to match the same text.';

export class SlowPattern extends Error {
  constructor(pattern: string, advice = SIMPLIFY) {
    const shown = pattern.length > MAX_SHOWN_LENGTH ? `${pattern.slice(0, MAX_SHOWN_LENGTH)}…` : pattern;
    super(`The pattern "${shown}" takes too long to match. ${advice}`);
  }
}

/**
 * Limits the processor time that a user's pattern takes. Time in which the machine is asleep or busy with other
 * programs does not count. A call costs about 0.2 ms, so give it many texts at once.
 */
export class PatternLimit {
  #spentMs = 0;

  constructor(readonly pattern: string) {}

  /** `match` may be interrupted anywhere and called again, so it must do nothing but match and keep its place. */
  run<Value>(match: () => Value, advice?: string): Value {
    while (this.#spentMs < MAX_HOLD_MS) {
      const { finished, spentMs } = runFor(Math.max(MAX_HOLD_MS - this.#spentMs, SHORTEST_TRY_MS), match);
      this.#spentMs += spentMs;
      if (finished) return finished.value;
    }
    throw new SlowPattern(this.pattern, advice);
  }
}

/** Maps the items in slices. `match` may be interrupted anywhere and called again, so it must be safe to repeat. */
export async function matchEach<Item, Value>(
  pattern: string,
  items: readonly Item[],
  match: (item: Item) => Value,
): Promise<Value[]> {
  const values: Value[] = [];
  const pause = new TimeSlice();
  let wastedMs = 0;
  while (values.length < items.length) {
    const before = values.length;
    const { spentMs } = runFor(MAX_HOLD_MS, () => {
      const slice = new TimeSlice();
      do values.push(match(items[values.length] as Item));
      while (values.length < items.length && !slice.isOver);
    });
    wastedMs = values.length > before ? 0 : wastedMs + spentMs;
    if (wastedMs >= MAX_TOTAL_MS) throw new SlowPattern(pattern);
    if (pause.isOver) await pause.next();
  }
  return values;
}

let sandbox: { context: Context; script: Script } | undefined;

/** A script's timeout is the only way to interrupt a regular expression. It goes by the clock on the wall. */
function runFor<Value>(ms: number, work: () => Value): { finished?: { value: Value }; spentMs: number } {
  const { context, script } = (sandbox ??= { context: createContext(), script: new Script('work()') });
  let finished: { value: Value } | undefined;
  let start: number | undefined;
  let end: number | undefined;
  context.work = (): void => {
    start = processorMs();
    finished = { value: work() };
    end = processorMs();
  };
  try {
    script.runInContext(context, { timeout: Math.ceil(ms) });
  } catch (error) {
    if ((error as { code?: unknown }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
  } finally {
    context.work = undefined;
  }
  return { finished, spentMs: start === undefined ? 0 : (end ?? processorMs()) - start };
}

function processorMs(): number {
  // An agent may run on Node 18, which knows only the whole process's time.
  const { user, system } =
    'threadCpuUsage' in (process as object) ? process.threadCpuUsage() : process.cpuUsage();
  return (user + system) / 1000;
}
