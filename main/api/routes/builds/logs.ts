import { setImmediate as nextTurn } from 'node:timers/promises';
import { stream } from 'hono/streaming';
import type { z } from 'zod';
import type { byLog, rowsQuery } from '../../../contract/builds/logs.ts';
import { HTML, TEXT } from '../../../contract/media-types.ts';
import { noSuch } from '../../../errors/nearest-name.ts';
import { toTime } from '../../../model/views/fields.ts';
import type { LogRow } from '../../../model/views/builds/log.ts';
import { isJobStep } from '../../../model/workflow.ts';
import { repositoryPathsOf } from '../../../problems/failure-excerpt.ts';
import { MAIN_LOG } from '../../../sdk/log-names.ts';
import type { Log } from '../../../store/logs/logs.ts';
import { readRowsInSlices } from '../../../store/logs/read-rows.ts';
import { findTail, readText, type TextPosition } from '../../../store/logs/read-text.ts';
import { errorSearch, searchLog, textSearch } from '../../../store/logs/search.ts';
import type { Store } from '../../../store/store.ts';
import { withoutEscapes } from '../../../text/escapes.ts';
import { inSlices } from '../../../upkeep/slices.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import type { EventFeed } from '../../events/event-feed.ts';
import { SANDBOX_POLICY } from '../../http/content-policy.ts';
import { LazyList } from '../../http/lazy-json.ts';
import { presentLog } from '../../views/history.ts';
import { presentMarker } from '../../views/log-rows.ts';
import { BUILD, buildAt, throwMissing } from '../addressing.ts';

interface Deps {
  readonly store: Pick<Store, 'builds' | 'logs' | 'steps' | 'stepEnvironments'>;
  readonly events: EventFeed;
}

export const LOG = `${BUILD}/steps/:step/logs/:log`;
const DELETED = 'This log was deleted, as "retention" in farm.yaml asks. Pin a build to keep its logs.';
const FOLLOW_CHECK_MS = 15_000;
/** A search answers with what it has after this long, so that its client can show progress. */
const SEARCH_MS = 250;
const ENOUGH_MATCHES = 10_000;

function findByName<Item extends { name: string }>(noun: string, items: readonly Item[], name: string): Item {
  const byName = new Map(items.map((item) => [item.name, item]));
  return byName.get(name) ?? throwMissing(noSuch(noun, name, byName.keys()));
}

export function logRoutes({ store, events }: Deps): Endpoint[] {
  function logAt(params: z.infer<typeof byLog>): Log {
    const steps = store.steps.withParts(buildAt(store, params).id);
    const step = findByName('step', steps, params.step);
    return findByName('log', store.logs.ofStep(step.id), params.log);
  }

  async function rowsOf(log: Log, { from, count }: z.infer<typeof rowsQuery>): Promise<LogRow[]> {
    // Rows that arrive during the reading are left out, so that the answer agrees with its own count.
    if (!log.deleted)
      return inSlices(readRowsInSlices(store.logs, log.id, from, Math.min(count, log.rows - from)));
    const time = toTime(store.steps.get(log.step).finishedAt ?? 0);
    return from === 0 && count > 0 ? [{ stream: 'header', time, text: DELETED }] : [];
  }

  async function startOf(log: number, tail: number | undefined): Promise<TextPosition> {
    if (tail === undefined) return { afterBlock: 0, skip: 0 };
    const search = findTail(store.logs, log, tail);
    for (let found = search.next(); ; found = search.next()) {
      if (found.done) return found.value;
      await nextTurn();
    }
  }

  return [
    endpoint(
      'GET /builders/:name/builds/:number/steps/:step/logs/:log/rows',
      { role: 'view', summary: 'Read rows of a log, ready for display' },
      async ({ params, query }) => {
        const log = logAt(params);
        const groups = query.groups === 'true' ? store.logs.groups.ofLog(log.id) : undefined;
        const step = store.steps.get(log.step);
        const hasMarkers = log.name === MAIN_LOG && isJobStep(step);
        const shorten = query.paths === 'repository' ? repositoryPathsOf(store, step) : undefined;
        const items = LazyList.of(await rowsOf(log, query), (stored) => {
          const row = hasMarkers ? presentMarker(stored) : stored;
          return shorten ? { ...row, text: shorten(withoutEscapes(row.text)) } : row;
        });
        return { from: query.from, items, log: presentLog(log), groups };
      },
    ),
    endpoint(
      'GET /builders/:name/builds/:number/steps/:step/logs/:log/matches',
      { role: 'view', summary: 'Search a stretch of a log' },
      async ({ params, query: { from, text }, context }) => {
        const { id, rows } = logAt(params);
        const deadline = performance.now() + SEARCH_MS;
        const items: number[] = [];
        for (const { found, next } of searchLog(
          store.logs,
          id,
          from,
          text ? textSearch(text) : errorSearch,
        )) {
          items.push(...found);
          await nextTurn();
          const hasEnough = next > from && (items.length >= ENOUGH_MATCHES || performance.now() > deadline);
          if (hasEnough || context.req.raw.signal.aborted || events.isClosed)
            return { items, next: Math.max(from, next), rows };
        }
        return { items, next: null, rows };
      },
    ),
    endpoint(
      'GET /builders/:name/builds/:number/steps/:step/logs/:log/html',
      { role: 'view', summary: 'Show an HTML report, in a sandbox' },
      async ({ params, context }) => {
        const { id, kind, deleted } = logAt(params);
        if (deleted) throwMissing(DELETED);
        if (kind !== 'html') throwMissing('That log is not an HTML report. Read its "text" route.');
        const pieces: Buffer[] = [];
        for (const piece of readText(store.logs, id, { afterBlock: 0, skip: 0 })) {
          pieces.push(piece);
          await nextTurn();
        }
        const page = Buffer.concat(pieces);
        return context.body(page, 200, { 'content-type': HTML, 'content-security-policy': SANDBOX_POLICY });
      },
    ),
    endpoint(
      'GET /builders/:name/builds/:number/steps/:step/logs/:log/text',
      { role: 'view', summary: 'Read the exact output, without headers' },
      async ({ params, query, context }) => {
        const { id, deleted } = logAt(params);
        if (deleted) throwMissing(DELETED);
        const position = await startOf(id, query.tail);
        const { signal } = context.req.raw;
        const isOver = (): boolean => signal.aborted || events.isClosed;
        context.header('content-type', TEXT);
        if (query.follow === 'true') context.header('x-accel-buffering', 'no');
        return stream(context, async (output) => {
          while (!isOver()) {
            for (const text of readText(store.logs, id, position)) {
              await output.write(text);
              // A fast reader would otherwise keep the event loop to itself for the whole log.
              await nextTurn();
              if (isOver()) return;
            }
            if (query.follow !== 'true' || store.logs.get(id).complete) return;
            await events.next(FOLLOW_CHECK_MS, signal);
          }
        });
      },
    ),
  ];
}
