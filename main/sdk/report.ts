import { buildLabel } from '../model/build-label.ts';
import type { Source } from '../model/buildset.ts';
import type { Properties } from '../model/farm.ts';
import type { Diagnostic, TestCounts } from '../model/findings.ts';
import { policyOfView } from '../model/policy.ts';
import { isFailure, isPass, type Result } from '../model/result.ts';
import { shortRevision } from '../model/source/revision.ts';
import { clip } from '../text/clip.ts';
import { inWords } from '../text/durations.ts';
import type { Commit } from './repository.ts';

export interface ReportedCommit {
  readonly who: string;
  readonly revision: string | null;
  readonly branch: string | null;
  readonly comments: string;
  readonly when: string;
  /** The first few of `fileCount`. */
  readonly files: readonly string[];
  readonly fileCount: number;
}

export interface StartedBuild extends Source {
  /** Stays the same when its builder is renamed. */
  readonly id: number;
  readonly builder: string;
  readonly number: number;
  /** The ids of the build sets that it serves. */
  readonly buildsets: readonly number[];
  readonly category: string | null;
  readonly url: string;
  readonly worker: string;
  readonly reason: string;
  readonly try: boolean;
  /** Whether the build runs untrusted code, such as a pull request's. */
  readonly untrusted: boolean;
  readonly startedAt: string;
  readonly properties: Properties;
  /** The authors of its changes. */
  readonly blame: readonly string[];
  /** The users who forced or tried it. */
  readonly owners: readonly string[];
  /** The newest of `changeCount`, oldest first. */
  readonly changes: readonly ReportedCommit[];
  readonly changeCount: number;
}

export interface ReportedStep {
  readonly name: string;
  readonly result: Result;
  readonly text: string;
  readonly url: string;
}

export interface FailedStep extends ReportedStep {
  /** The last lines of its output, without colours. */
  readonly tail: readonly string[];
  /** The first errors of its compiler or linter. */
  readonly errors: readonly Diagnostic[];
}

export interface FailedTest {
  readonly suite: string;
  readonly name: string;
  readonly message: string;
}

export interface FinishedBuild extends StartedBuild {
  readonly result: Result;
  /** Why it did not pass. May be empty. */
  readonly text: string;
  readonly finishedAt: string;
  /** The result of the build before it on the same builder and branch, leaving out tries and interrupted builds. */
  readonly previousResult: Result | null;
  /** True if this is an earlier build, which answers for the report's source since their inputs are the same. */
  readonly isReused?: boolean;
  readonly steps: readonly ReportedStep[];
  readonly failedStep: FailedStep | null;
  readonly tests: TestCounts;
  /** The first few of `tests.failed`. */
  readonly failedTests: readonly FailedTest[];
}

export interface MissingWorker {
  readonly name: string;
  readonly url: string;
  /** In seconds. */
  readonly missingTimeout: number;
  /** Why it cannot be reached. May be empty. */
  readonly error: string;
  /** The addresses in the worker's `notifyOnMissing`. */
  readonly notify: readonly string[];
}

export interface Culprit extends Pick<Commit, 'revision' | 'who' | 'summary'> {
  /** The page of the first of its problems. */
  readonly url: string;
  /** The first few of the `brokenCount` tests or steps. */
  readonly broken: readonly { readonly name: string; readonly message: string }[];
  readonly brokenCount: number;
  /** The other builders that it broke in the same way, and that made no search of their own. */
  readonly otherBuilders?: readonly string[];
}

/** What there is to say about a commit where no build says it, as when its pipeline has errors. */
export interface CommitNotice {
  readonly repository: string;
  readonly branch: string | null;
  readonly revision: string;
  /** A builder's name, or the repository's for its pipeline as a whole. A later notice or build of that name replaces it. */
  readonly name: string;
  /**
   * The builder's category, if `name` is a builder's name. The notice then goes only to reporters that report that
   * builder.
   */
  readonly category?: string | null;
  /** Null while the result is pending. */
  readonly result: Result | null;
  readonly text: string;
  /** After a failure, the commit's author, unless the author is untrusted. */
  readonly blame?: readonly string[];
  readonly url: string;
}

/** What happened. It is stored as JSON, so it tells of that moment however late it is delivered. */
export type ReportEvent =
  /** The revision is the one asked for, which may be abbreviated, or null for the latest. */
  | { readonly kind: 'started'; readonly build: StartedBuild }
  /** A checkout found a revision that the build did not start with. */
  | { readonly kind: 'checkedOut'; readonly build: StartedBuild }
  | { readonly kind: 'finished'; readonly build: FinishedBuild }
  /** The build is the one that first failed, with the commit's author alone to blame. */
  | { readonly kind: 'culprit'; readonly build: StartedBuild; readonly culprit: Culprit }
  | { readonly kind: 'missing'; readonly worker: MissingWorker }
  /** Only for the types of reporter that have `hearsCommits`. */
  | { readonly kind: 'commit'; readonly commit: CommitNotice }
  | { readonly kind: 'test' };

export type Report = ReportEvent & {
  /** The same in every attempt to deliver it. */
  readonly id: string;
  readonly at: string;
  /** The project's name, and where the farm's pages are. */
  readonly farm: { readonly name: string; readonly url: string };
};

export type ReportOf<Kind extends ReportEvent['kind']> = Extract<Report, { kind: Kind }>;

type ResultPair = Pick<FinishedBuild, 'result' | 'previousResult'>;

/** Whether a build turned its branch red or green. A branch with no history counts as green. */
export function turnOf({ result, previousResult }: ResultPair): 'broken' | 'fixed' | null {
  const wasFailing = previousResult !== null && isFailure(previousResult);
  if (wasFailing) return isPass(result) ? 'fixed' : null;
  return isFailure(result) ? 'broken' : null;
}

/** Whether a report says that a commit has failed with no build, as one does whose pipeline has errors. */
export function isFailedCommit(
  report: Report,
): report is ReportOf<'commit'> & { commit: { result: 'failure' } } {
  return report.kind === 'commit' && report.commit.result === 'failure';
}

/** The words for each result, which follow a build's name in a headline. */
export const OUTCOMES: Record<Result, string> = {
  skipped: 'was skipped',
  success: 'passed',
  warnings: 'passed with warnings',
  failure: 'failed',
  exception: 'met an exception',
  retry: 'lost its worker',
  cancelled: 'was cancelled',
};

/** Any report in one line, such as "full #12 failed on main". */
export function headlineOf(report: Report): string {
  switch (report.kind) {
    case 'started':
      return aboutBuild(report.build, 'started');
    case 'checkedOut':
      return aboutBuild(report.build, 'is running');
    case 'finished':
      return aboutBuild(report.build, outcomeOf(report.build));
    case 'culprit':
      return aboutBuild(report.build, `was broken by ${shortRevision(report.culprit.revision)}`);
    case 'missing':
      return `Worker ${report.worker.name} has been missing for ${inWords(report.worker.missingTimeout * 1000)}`;
    case 'commit':
      return aboutCommit(report.commit);
    case 'test':
      return 'A test from Headrace';
  }
}

/** The page that tells more. */
export function linkOf(report: Report): string {
  if ('culprit' in report) return report.culprit.url;
  if ('build' in report) return report.build.url;
  if ('commit' in report) return report.commit.url;
  return 'worker' in report ? report.worker.url : report.farm.url;
}

export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ').trim();
}

function outcomeOf(build: FinishedBuild): string {
  if (!policyOfView(build).belongsToRef) return OUTCOMES[build.result];
  if (turnOf(build) === 'fixed') return 'passed again';
  return build.result === 'failure' && turnOf(build) === null ? 'failed again' : OUTCOMES[build.result];
}

function aboutCommit({ name, revision, branch, result, text }: CommitNotice): string {
  return result === 'failure'
    ? `The pipeline of ${name} has errors in ${shortRevision(revision)}${onBranch(branch)}`
    : `${name} at ${shortRevision(revision)}: ${oneLine(text)}`;
}

function onBranch(branch: string | null): string {
  return branch === null ? '' : ` on ${clip(oneLine(branch), 100)}`;
}

function aboutBuild(build: StartedBuild, what: string): string {
  const { headlineNote } = policyOfView(build);
  return `${buildLabel(build)}${headlineNote ? ` (${headlineNote})` : ''} ${what}${onBranch(build.branch)}`;
}
