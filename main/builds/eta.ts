import type { StepRecord } from '../store/builds/steps.ts';

export type Metrics = Record<string, number>;

export interface Expectation {
  readonly durationMs: number;
  /** The final value of each metric in the latest build. */
  readonly metrics: Metrics;
}

export const BUILDS_TO_LEARN_FROM = 10;
export const OUTPUT_METRIC = 'output';

const DURATIONS_TO_COMPARE = 3;

type PastStep = Pick<StepRecord, 'name' | 'startedAt' | 'finishedAt' | 'metrics'>;

/**
 * What to expect of each step, from its past runs, newest first. The median ignores one clean build among
 * incremental ones.
 */
export function expectationsOf(past: readonly PastStep[]): Map<string, Expectation> {
  return new Map(
    [...Map.groupBy(past, ({ name }) => name)].map(([name, runs]) => {
      const durations = runs
        .slice(0, DURATIONS_TO_COMPARE)
        .map((run) => (run.finishedAt ?? 0) - (run.startedAt ?? 0));
      const median = durations.sort((a, b) => a - b)[Math.floor((durations.length - 1) / 2)] ?? 0;
      return [name, { durationMs: median, metrics: JSON.parse(runs[0]?.metrics ?? '{}') as Metrics }];
    }),
  );
}

/** How much longer a step should take. */
export function remainingMs(expected: Expectation, elapsedMs: number, metrics: Metrics): number {
  const shareOf = (done: number, whole: number): number => (whole > 0 ? Math.min(done / whole, 1) : 1);
  const known = Object.entries(expected.metrics).filter(([, whole]) => whole > 0);
  const shares = (isOutput: boolean): number[] =>
    known
      .filter(([name]) => (name === OUTPUT_METRIC) === isOutput)
      .map(([name, whole]) => shareOf(metrics[name] ?? 0, whole));

  // What a step counts itself, such as tests, is the best guide. Output comes in bursts, so it is averaged with
  // the time.
  const counted = shares(false);
  const guides = counted.length > 0 ? counted : [shareOf(elapsedMs, expected.durationMs), ...shares(true)];
  const done = guides.reduce((sum, share) => sum + share, 0) / guides.length;
  return Math.round((1 - done) * expected.durationMs);
}
