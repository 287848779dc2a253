import { setImmediate as nextTurn } from 'node:timers/promises';
import { streamSSE } from 'hono/streaming';
import type { FarmEvent } from '../../model/events.ts';
import { redacted } from '../auth/redact.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import type { StoredEvent } from '../events/event-backlog.ts';
import type { EventFeed } from '../events/event-feed.ts';
import { takeChunk } from '../http/streamed-body.ts';
import { eventPieces } from '../views/events.ts';
import type { HistoryStore } from '../views/history.ts';

interface Deps {
  readonly store: HistoryStore;
  readonly events: EventFeed;
}

const KEEP_ALIVE_MS = 15_000;
const RESET: StoredEvent = { type: 'reset', json: JSON.stringify({ type: 'reset' } satisfies FarmEvent) };

export function eventRoutes({ store, events }: Deps): Endpoint[] {
  const { backlog } = events;
  const specification = {
    role: 'view' as const,
    summary: 'Follow events, from Last-Event-ID if given',
  };
  return [
    endpoint('GET /events', specification, ({ context, caller, query }) => {
      const { signal } = context.req.raw;
      let lastId = Number(context.req.header('last-event-id') ?? backlog.lastId);

      // Each client reads from the shared backlog at its own pace, so a slow one holds only the event that it is at.
      function* missed(): Generator<string> {
        while (lastId !== backlog.lastId) {
          const event = backlog.get(lastId + 1);
          lastId = event ? lastId + 1 : backlog.lastId;
          yield `id: ${lastId}\ndata: `;
          yield* eventPieces(store, event ?? RESET, query, (json) => redacted(json, caller));
          yield '\n\n';
        }
      }

      // nginx would otherwise hold events back until its buffer is full.
      context.header('x-accel-buffering', 'no');
      return streamSSE(context, async (output) => {
        const isOpen = (): boolean => !signal.aborted && !events.isClosed;
        await output.write(`retry: 1000\nid: ${backlog.continues(lastId) ? lastId : 0}\n\n`);
        while (isOpen()) {
          if (lastId === backlog.lastId) await events.next(KEEP_ALIVE_MS, signal);
          if (lastId === backlog.lastId) await output.write(':\n\n');
          const pieces = missed();
          while (isOpen()) {
            const { text, isLast } = takeChunk(pieces);
            await output.write(text);
            if (isLast) break;
            await nextTurn();
          }
        }
      });
    }),
  ];
}
