import { toTime } from '../model/views/fields.ts';
import type { TrendsView } from '../model/views/builds/trends.ts';
import type { Slices } from '../store/history.ts';
import type { Store } from '../store/store.ts';
import type { BuilderBranch, ChartedBuild } from '../store/builds/trends.ts';
import { figuresOf } from './figures.ts';
import { measuresOf, type Sample } from './measures.ts';

export interface TrendQuery extends BuilderBranch {
  readonly limit: number;
  /** The earliest start of a build. */
  readonly since: number;
}

const BUILDS_PER_SLICE = 50;
const BUILDS_FOR_BRANCHES = 1000;

export function* readTrends(
  store: Pick<Store, 'trends' | 'builds' | 'commits'>,
  query: TrendQuery,
): Slices<TrendsView> {
  const { builder, limit, since } = query;
  const samples: Sample[] = [];
  // Each slice is looked up afresh, since old builds may be deleted between any two.
  for (let isFull = true; isFull && samples.length <= limit; yield) {
    const before = samples.at(-1)?.number ?? Number.MAX_SAFE_INTEGER;
    const slice = { before, limit: Math.min(BUILDS_PER_SLICE, limit + 1 - samples.length) };
    const verdicts = store.trends.verdicts(query, slice).filter(({ startedAt }) => startedAt >= since);
    samples.push(...verdicts.map((verdict) => sampleOf(store, verdict)));
    isFull = verdicts.length === slice.limit;
  }
  const shown = samples.slice(0, limit).reverse();
  return {
    builds: shown.map(({ number, result, startedAt, worker, repository, branch, revision }) => ({
      ...{ number, result, worker, repository, branch, revision },
      subject: store.commits.subjectOf({ repository, revision }),
      startedAt: toTime(startedAt),
    })),
    hasMore: samples.length > limit,
    measures: measuresOf(shown),
    branches: store.trends.branches(builder, BUILDS_FOR_BRANCHES),
  };
}

function sampleOf({ trends, builds }: Pick<Store, 'trends' | 'builds'>, verdict: ChartedBuild): Sample {
  const steps = new Map(trends.steps(verdict.id).map((step) => [step.name, step]));
  return { ...verdict, steps, figures: figuresOf(builds.properties(verdict.id)) };
}
