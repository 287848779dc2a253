import { setImmediate as nextTurn } from 'node:timers/promises';
import { packBlock } from '../../../agent/protocol/output-block.ts';
import type { Clock } from '../../concurrency/clock.ts';
import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import { LOG_NAME, MAIN_LOG } from '../../sdk/log-names.ts';
import type { Step } from '../../sdk/step.ts';
import type { BuildSecrets } from '../../secrets/build-secrets.ts';
import type { Log } from '../../store/logs/logs.ts';
import { readText } from '../../store/logs/read-text.ts';
import type { WithStore } from '../context.ts';
import type { StepRuntime } from './step-runtime.ts';

export interface LogContext extends WithStore<'logs'> {
  readonly clock: Clock;
  readonly secrets: BuildSecrets;
}

const MAX_BYTES = 16 * 1024 * 1024;
const BLOCK_BYTES = 256 * 1024;

/** Adds to a log of a step, which it makes if need be. */
export function addToLog(
  { store, clock, secrets }: LogContext,
  { record, journal }: Pick<StepRuntime, 'record' | 'journal'>,
  { kind, name: wanted, content }: { kind: Log['kind']; name: string; content: string },
): void {
  const name = secrets.mask(wanted);
  const bytes = Buffer.from(secrets.mask(content));
  if (!LOG_NAME.test(name))
    throw new UserError('invalid', "A log's name is one line of 1 to 100 characters.");
  if (bytes.length > MAX_BYTES)
    throw new UserError('invalid', `The log "${name}" is larger than the limit of 16 MiB.`);
  journal.atomically(['log', name], (sequence) => {
    for (let at = 0; at === 0 || at < bytes.length; at += BLOCK_BYTES) {
      const block = packBlock([
        { stream: 'stdout', time: clock.now(), bytes: bytes.subarray(at, at + BLOCK_BYTES) },
      ]);
      store.logs.append(record.id, name, sequence, block);
    }
    store.logs.setKind(record.id, name, kind);
  });
}

/** How a step's code writes whole logs, and reads its own. */
export function ownLogs(
  context: LogContext,
  runtime: StepRuntime,
): Pick<Step, 'addLog' | 'addHtml' | 'readLog'> {
  const { store } = context;
  const { record, journal, signal } = runtime;
  return {
    addLog: (name, content) => addToLog(context, runtime, { kind: 'text', name, content }),
    addHtml: (name, content) => addToLog(context, runtime, { kind: 'html', name, content }),
    async readLog(name = MAIN_LOG) {
      // On a replay the log is already longer than it was when the step first asked.
      const { id, bytes } = journal.atomically(['read', name], () => {
        const logs = store.logs.ofStep(record.id);
        const log = logs.find((each) => each.name === name);
        if (!log)
          throw new UserError(
            'invalid',
            `In this step, ${noSuch(
              'log',
              name,
              logs.map((each) => each.name),
            )}`,
          );
        return log;
      });
      if (bytes > MAX_BYTES)
        throw new UserError('invalid', `The log "${name}" is over 16 MiB. Use "observe" to read it.`);
      const parts: Buffer[] = [];
      let size = 0;
      for (const part of readText(store.logs, id, { afterBlock: 0, skip: 0 })) {
        parts.push(part);
        if ((size += part.length) >= bytes) break;
        await nextTurn(undefined, { signal });
      }
      return Buffer.concat(parts, bytes).toString();
    },
  };
}
