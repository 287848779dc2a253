import { type SlowestTestsView, TESTS_COMPARED } from '../model/views/builds/trends.ts';
import type { Slices } from '../store/history.ts';
import type { Store } from '../store/store.ts';
import type { BuilderBranch, Timing } from '../store/builds/trends.ts';
import { median } from './median.ts';

const BUILDS_SEARCHED = 100;
const BUILDS_COMPARED = 20;

/** The slowest tests of the latest build that timed any, and what they took in the builds before it. */
export function* readSlowestTests(
  store: Pick<Store, 'trends'>,
  builderBranch: BuilderBranch,
  limit: number,
): Slices<SlowestTestsView> {
  const runs: { number: number; timings: Map<string, Timing> }[] = [];
  const verdicts = store.trends.verdicts(builderBranch, {
    before: Number.MAX_SAFE_INTEGER,
    limit: BUILDS_SEARCHED,
  });
  for (const { id, number } of verdicts) {
    const timings = byName(store.trends.slowestTests(id, TESTS_COMPARED));
    if (timings.size > 0 && runs.unshift({ number, timings }) === BUILDS_COMPARED) break;
    yield;
  }
  const tests = [...(runs.at(-1)?.timings ?? [])].slice(0, limit).map(([key, timing]) => {
    const history = runs.map(({ timings }) => timings.get(key)?.durationMs ?? null);
    return { ...timing, usualMs: median(history.slice(0, -1)), history };
  });
  return { builds: runs.map(({ number }) => number), tests };
}

/** Of a test that ran twice in one build, the slower run counts. */
function byName(slowestFirst: Timing[]): Map<string, Timing> {
  const timings = new Map<string, Timing>();
  for (const timing of slowestFirst) {
    const key = JSON.stringify([timing.suite, timing.name]);
    if (!timings.has(key)) timings.set(key, timing);
  }
  return timings;
}
