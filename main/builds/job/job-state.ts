import type { JsonObject } from '../../model/workflow.ts';
import type { ProblemMatcher } from '../../workflows/matchers/problem-matcher.ts';
import type { ActionState } from './uses/action-state.ts';

export type StepStatus = 'success' | 'failure' | 'cancelled' | 'skipped';

/** An entry of the `steps` context. */
export type StepResult = Readonly<{
  outcome: StepStatus;
  conclusion: StepStatus;
  outputs: Record<string, string>;
}>;

/** What an action leaves to be done when its job ends. */
export interface PostStep {
  readonly name: string;
  /** An expression with no `${{`. */
  readonly if: string;
  /** The data is stored, so it must be serialisable as JSON. */
  readonly data: unknown;
}

/** The state that a job's steps share. It is stored at the end of each step. */
export interface JobState {
  /** The worker's system, as Node names it. */
  readonly os: string;
  readonly agentCommand: string[];
  /** These paths are absolute, and use the worker's separator. */
  readonly paths: Readonly<Record<'builder' | 'workspace' | 'temp', string>>;
  /** The expression contexts that do not change while the job runs. */
  readonly contexts: JsonObject;
  /** The names of the farm's secrets that the job was given. */
  readonly secrets: readonly string[];
  /** The workflow's and the job's variables, with what steps have added to GITHUB_ENV. */
  readonly env: Record<string, string>;
  readonly steps: Record<string, StepResult>;
  /** What each step has written to GITHUB_STATE, by the key of its frame. */
  readonly saved: Record<string, Record<string, string>>;
  readonly posts: PostStep[];
  /** The values that steps have asked to hide. */
  readonly masks: string[];
  matchers: ProblemMatcher[];
  /** What the code that runs actions keeps between steps. */
  actions?: ActionState;
}
