import { isFailure, isPass, type Result } from '../model/result.ts';
import type { StatusState } from '../model/views/results/status.ts';

/** Where one builder stands on a commit or a ref. */
export interface BuilderStatus {
  readonly builder: string;
  /** The builder's current result. Null while it has an unfinished request. */
  readonly result: Result | null;
  /** The id of the build that gave `result`, or that is running. Null if there is no such build. */
  readonly build: number | null;
  readonly buildset: number;
  /** The commit that `result` is about, which on a ref may be an ancestor of the newest. */
  readonly revision: string | null;
  /** Why no worker could ever serve its request, if none could. */
  readonly stuck?: string;
  /** Why a workflow's job was skipped. */
  readonly skipReason?: string;
  /** The builder's verdict, which it keeps while a later request is unfinished. */
  readonly verdict: Answer | null;
}

/** A builder's verdict, or a request of the builder that has not produced a verdict. */
export interface Answer {
  readonly builder: string;
  readonly result: Result | null;
  readonly build: number | null;
  readonly buildset: number;
  readonly revision: string | null;
  readonly unservable?: string | null;
  readonly skipReason?: string | null;
}

export interface Answers {
  /** The builders' verdicts, oldest first. */
  readonly verdicts: readonly Answer[];
  readonly unfinished: readonly Answer[];
  /** Requests that were cancelled, skipped or given up. */
  readonly unanswered: readonly Answer[];
}

/** A build that was cancelled or lost its worker says nothing about the code. */
export function isVerdict(result: Result): boolean {
  return isPass(result) || isFailure(result);
}

/**
 * The status of each builder that was asked, sorted by name. An unfinished request comes before the latest verdict,
 * and that before a request which ended with none.
 */
export function builderStatuses({ verdicts, unfinished, unanswered }: Answers): BuilderStatus[] {
  const byBuilder = (answers: readonly Answer[]): Map<string, Answer> =>
    new Map(answers.map((answer) => [answer.builder, answer]));
  const latest = byBuilder(verdicts);
  const running = unfinished.filter(({ build }) => build !== null);
  return [...byBuilder([...unanswered, ...verdicts, ...unfinished, ...running]).values()]
    .map(({ builder, result, build, buildset, revision, unservable, skipReason }) => {
      const stuck = (result === null && unservable) || undefined;
      return {
        builder,
        result,
        build,
        buildset,
        revision,
        stuck,
        skipReason: skipReason ?? undefined,
        verdict: latest.get(builder) ?? null,
      };
    })
    .sort((one, other) => (one.builder < other.builder ? -1 : 1));
}

/**
 * Passed only if every builder that was asked has a verdict, and all of those are passes. A commit whose pipeline
 * has yet to be read is pending, and one whose pipeline has errors has failed.
 */
export function stateOf(
  builders: readonly BuilderStatus[],
  { isUnplanned = false, hasErrors = false } = {},
): StatusState {
  if (isUnplanned || builders.some(({ result }) => result === null)) return 'pending';
  if (hasErrors || builders.some(({ result }) => result !== null && isFailure(result))) return 'failed';
  const counted = builders.filter(({ skipReason }) => skipReason === undefined);
  return counted.length > 0 && counted.every(({ verdict }) => verdict) ? 'passed' : 'none';
}
