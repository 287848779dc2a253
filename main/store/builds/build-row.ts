import type { Source } from '../../model/buildset.ts';
import type { Classified } from '../../model/policy.ts';
import type { Result } from '../../model/result.ts';

/** A row of `builds`, without the large JSON columns, which are read only on demand. */
export interface Build extends Source, Classified {
  readonly id: number;
  readonly builder: string;
  readonly number: number;
  readonly worker: string;
  /** Which of an on-demand worker's instances it ran on. */
  readonly instance: number | null;
  readonly buildset: number;
  readonly reason: string;
  /** The branch whose problems it opened and resolved, if any. */
  readonly problemBranch: string | null;
  readonly submittedAt: number;
  readonly startedAt: number;
  readonly finishedAt: number | null;
  readonly result: Result | null;
  readonly text: string;
  readonly eta: number | null;
  readonly waitedFor: string;
  readonly stopReason: string | null;
  /** The result that a stopped build gets: `cancelled`, or `retry` if its worker was lost. */
  readonly stopResult: Result | null;
  readonly stoppedStep: number | null;
  /** Null if the farm itself stopped it. */
  readonly stoppedBy: string | null;
  /** Its builder's verdict on its ref when it finished. A build that does not replace that verdict has its own result. */
  readonly previousResult: Result | null;
  /** 1 if it was forced on a branch or a revision that its checkout did not find. It then counts for nothing. */
  readonly hasUnknownSource: number;
  /** The totals of its coverage. Both are 0 if it has none. */
  readonly coverableLines: number;
  readonly coveredLines: number;
}

/** The fields that may change while a build runs. */
export type BuildUpdate = Pick<
  Build,
  | 'text'
  | 'eta'
  | 'stopReason'
  | 'stopResult'
  | 'stoppedStep'
  | 'stoppedBy'
  | 'previousResult'
  | 'hasUnknownSource'
>;

type SetLater =
  keyof BuildUpdate | 'finishedAt' | 'result' | 'problemBranch' | 'coverableLines' | 'coveredLines';

export type NewBuild = Omit<Build, 'id' | 'instance' | SetLater> & Partial<Pick<Build, 'instance'>>;

export const SELECT_BUILDS = `
  SELECT id, builder, number, worker, buildset, reason, repository, branch, revision, kind, trust, problemBranch,
    submittedAt, startedAt, finishedAt, result, text, eta, waitedFor, stopReason, stopResult, stoppedStep,
    previousResult, hasUnknownSource, stoppedBy, instance, coverableLines, coveredLines
  FROM builds`;
