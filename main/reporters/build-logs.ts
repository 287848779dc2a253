import { setImmediate as nextTurn } from 'node:timers/promises';
import { MAIN_LOG } from '../sdk/log-names.ts';
import { type StartedBuild } from '../sdk/report.ts';
import type { BuildLog } from '../sdk/reporter.ts';
import type { Logs } from '../store/logs/logs.ts';
import { readRows } from '../store/logs/read-rows.ts';
import { readBackwards } from '../store/logs/read-text.ts';
import type { Store } from '../store/store.ts';
import { clip } from '../text/clip.ts';
import { withoutEscapes } from '../text/escapes.ts';
import { placeUrl } from './links.ts';

const TAIL_LINES = 30;
const MAX_LINE = 300;
/** Room for the header that follows a command's output. */
const SPARE_ROWS = 10;

/** The last lines that a step printed, without the headers, which list its environment. */
export function tailOf(logs: Logs, step: number): string[] {
  const texts = logs.ofStep(step).filter(({ kind }) => kind === 'text');
  const log = texts.find(({ name }) => name === MAIN_LOG) ?? texts[0];
  if (!log) return [];
  const count = TAIL_LINES + SPARE_ROWS;
  return readRows(logs, log.id, Math.max(0, log.rows - count), count)
    .filter(({ stream }) => stream !== 'header')
    .slice(-TAIL_LINES)
    .map(({ text }) => clip(withoutEscapes(text).replace(/[^\P{Cc}\t]/gu, ''), MAX_LINE));
}

export function logsOf({ steps, logs }: Pick<Store, 'steps' | 'logs'>, build: StartedBuild): BuildLog[] {
  return steps.ofBuild(build.id).flatMap(({ id, name: step }) =>
    logs
      .ofStep(id)
      .filter(({ deleted }) => !deleted)
      .map(({ id: log, name, bytes }) => ({
        ...{ step, name, bytes },
        url: placeUrl(build.url, { step, log: name }),
        read: (maxBytes) => readEnd(logs, log, maxBytes),
      })),
  );
}

async function readEnd(logs: Logs, log: number, maxBytes: number): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let size = 0;
  for (const piece of readBackwards(logs, log)) {
    pieces.push(piece);
    size += piece.length;
    if (size >= maxBytes) break;
    await nextTurn();
  }
  return Buffer.concat(pieces.reverse()).subarray(Math.max(0, size - maxBytes));
}
