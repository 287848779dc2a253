import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Handler } from 'hono';
import { streamedBody } from '../http/streamed-body.ts';
import { FarmMetrics, type MetricsDeps } from './farm-metrics.ts';
import { FinishedBuilds } from './finished-builds.ts';
import { CONTENT_TYPE } from './prometheus.ts';

const BUILDS_PER_TURN = 500;

/** For Prometheus. It costs nothing until the first scrape, and no scrape reads the history. */
export function metrics(deps: MetricsDeps): Handler {
  const finished = new FinishedBuilds(deps.store);
  const farm = new FarmMetrics(deps);
  return async (context) => {
    for (let builds = finished.take(BUILDS_PER_TURN); builds; builds = finished.take(BUILDS_PER_TURN)) {
      for (const build of builds) farm.count(build);
      await nextTurn();
    }
    await deps.dispatcher.settled();
    return context.body(streamedBody(farm.scrape()), 200, { 'content-type': CONTENT_TYPE });
  };
}
