/** What fails: a test of a step, or with a null test the step itself. */
export interface Subject {
  readonly step: string;
  readonly suite: string;
  readonly test: string | null;
}

/** What one build shows of a subject. */
export type Outcome = 'passed' | 'failed' | 'unknown';

export interface BisectResult {
  readonly revision: string;
  readonly outcome: Outcome;
}

export const bisectionStates = ['running', 'found', 'range', 'flaky', 'inconclusive', 'stopped'] as const;

export type BisectionState = (typeof bisectionStates)[number];

/** Why a problem is closed. `flaked` means that it passed where it had last failed, and then failed on a later commit. */
export const resolutions = [
  'passed',
  'flaked',
  'dismissed',
  'testRemoved',
  'stepRemoved',
  'builderRemoved',
  'branchDeleted',
] as const;

export type Resolution = (typeof resolutions)[number];

export function subjectInWords({ step, suite, test }: Subject): string {
  return test === null ? step : [suite, test].filter(Boolean).join(' › ');
}

/** How far a step with failed tests got. */
export interface FailedRun {
  readonly step: string;
  readonly testCount: number;
  readonly hasRunToTheEnd: boolean;
}

/** Causes are counted among this many of the newest open problems, since each takes a few queries. */
export const PROBLEMS_COUNTED_BY_CAUSE = 100;

/** The most problems that one request dismisses. */
export const MAX_DISMISSED = 1000;
