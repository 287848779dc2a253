import type { z } from 'zod';
import type { Source } from '../model/buildset.ts';
import type { Change } from '../model/source/change.ts';
import type { Result } from '../model/result.ts';
import type { Checkable } from './check.ts';

export interface SchedulerSubmission extends Partial<Source> {
  readonly reason: string;
  /** Ids, oldest first. */
  readonly changes?: readonly number[];
  /** The id of a build set whose revisions to build. */
  readonly sameSourceAs?: number;
  /** True if the source is untrusted, so that its builds get no secrets and run nothing on the master's machine. */
  readonly untrusted?: boolean;
}

export interface FinishedBuildset {
  readonly scheduler: string | null;
  readonly result: Result;
  /**
   * What all its builders built. Null if some of them built something newer in its place. A rebuild has it
   * only if it makes the source pass on all of them for the first time.
   */
  readonly built: Required<Omit<SchedulerSubmission, 'reason' | 'untrusted'>> | null;
  /** Higher for a source that was asked for later. Sets need not finish in this order. */
  readonly sourceOrder: number;
}

export interface Scheduler<Options, State> {
  readonly name: string;
  readonly options: Options;
  /** JSON. Changes to it are stored together with whatever is submitted, or neither is. */
  readonly state: State;
  /** In milliseconds since 1970. */
  readonly now: number;
  /** Asks the scheduler's builders to build. */
  submit(submission: SchedulerSubmission): void;
  /** Shows a message beside the scheduler, until the configuration is changed or another replaces it. */
  warn(message: string): void;
  /** Calls a function that a plugin supplies. */
  call(functionName: string, ...args: unknown[]): unknown;
}

/** One kind of scheduler. Its hooks are synchronous, and the master keeps its timer. */
export interface SchedulerType<Options = unknown, State = unknown> extends Checkable<Options> {
  readonly options: z.ZodType<Options>;
  /** Whether `onChange` also gets the commits of pull requests. */
  readonly hearsPullRequests?: boolean;
  /** Whether `onChange` also gets new and moved tags, as changes on the branch `refs/tags/NAME`. */
  readonly hearsTags?: boolean;
  /** When it builds, in words. */
  summary(options: Options): string;
  /** What its options say to watch or build, so that the farm can tell when that is gone. Branches may be globs. */
  source?(options: Options): { readonly repository?: string; readonly branches: readonly string[] };
  initialState(): State;
  /**
   * The ids in its state that it may still submit, which retention then keeps. Without this, retention keeps
   * all the changes and sets that its hooks can have been given, unless its state is the initial one.
   */
  holds?(state: State): { readonly changes?: readonly number[]; readonly buildsets?: readonly number[] };
  /** The changes that wait for its timer, and when it will submit them. The screens show that time. */
  waiting?(state: State): { readonly changes: readonly number[]; readonly dueAt: number | null }[];
  /** Called when a repository gets another name, so that its state can follow. */
  onRepositoryRenamed?(scheduler: Scheduler<Options, State>, from: string, to: string): void;
  /** Called when the master starts, and when the options change. */
  onStart?(scheduler: Scheduler<Options, State>): void;
  onChange?(scheduler: Scheduler<Options, State>, change: Change): void;
  onBuildsetFinished?(scheduler: Scheduler<Options, State>, buildset: FinishedBuildset): void;
  /** Brings back the stored times that lie too far ahead. Called after `onStart`, and when the clock goes back. */
  correctTimes?(scheduler: Scheduler<Options, State>): void;
  /** When `onTimer` is due. After a time that passed while the master was not running, it is called once. */
  nextRun?(state: State, options: Options): number | null;
  onTimer?(scheduler: Scheduler<Options, State>): void;
}

export function defineScheduler<Options, State>(
  type: SchedulerType<Options, State>,
): SchedulerType<Options, State> {
  return type;
}
