import type { QueryClient } from '@tanstack/react-query';
import type { FarmEvent } from '../../main/model/events.ts';
import { setConnection, useConnection } from './connection.ts';
import { apiUrl, call } from './http.ts';
import { LiveCache } from './live-cache.ts';
import { BRIEF_CHANGES } from './paths.ts';

const RETRY_MS = 2000;

/** Feeds the master's events to the cache for as long as the page lives. */
export function followEvents(client: QueryClient): void {
  const cache = new LiveCache(client);
  let source: EventSource | undefined;
  let retry: ReturnType<typeof setTimeout> | undefined;

  function connect(): void {
    source?.close();
    clearTimeout(retry);
    // A browser allows six connections to a host, so streams held by hidden tabs would stall this one.
    if (document.hidden || useConnection.getState() === 'signed out') return;

    source = new EventSource(apiUrl('GET /events', { query: BRIEF_CHANGES }));
    source.onopen = () => {
      setConnection('connected');
      cache.apply({ type: 'reset' });
    };
    source.onmessage = ({ data }: MessageEvent<string>) => cache.apply(JSON.parse(data) as FarmEvent);
    source.onerror = () => {
      // EventSource gives up for good on an error status, so the retrying is done here.
      source?.close();
      retry = setTimeout(connect, RETRY_MS);
      setConnection('disconnected');
      // EventSource also hides the status, so a plain request finds out whether the session has ended.
      call('GET /farm').catch(() => undefined);
    };
  }

  document.addEventListener('visibilitychange', connect);
  connect();
}
