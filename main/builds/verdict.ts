import type { StepFlags } from '../model/farm.ts';
import { type Result, worst } from '../model/result.ts';

export interface FinishedStep extends StepFlags {
  readonly name: string;
  readonly result: Result;
  readonly text: string;
}

/** The result that this step imposes on its build, which other steps can only make worse. */
function contributionOf(step: FinishedStep): Result {
  switch (step.result) {
    case 'skipped':
    case 'success':
      return 'success';
    case 'warnings':
      if (step.flunkOnWarnings) return 'failure';
      return step.warnOnWarnings ? 'warnings' : 'success';
    case 'failure':
      if (step.flunkOnFailure || step.flunkOnWarnings) return 'failure';
      return step.warnOnFailure || step.warnOnWarnings ? 'warnings' : 'success';
    default:
      return step.result;
  }
}

export function halts(step: FinishedStep): boolean {
  if (step.result === 'failure') return step.haltOnFailure;
  return step.result === 'exception' || step.result === 'retry' || step.result === 'cancelled';
}

export interface Verdict {
  readonly result: Result;
  readonly text: string;
}

/** The first step that made the build's result as bad as it is. Undefined if the steps leave it a success. */
export function causeAmong<Step extends FinishedStep>(steps: readonly Step[]): Step | undefined {
  const result = steps.map(contributionOf).reduce(worst, 'success');
  return result === 'success' ? undefined : steps.find((step) => contributionOf(step) === result);
}

/** The build's result, with a text that names its cause: the stop, or else the first step that made the result. */
export function verdictOf(steps: readonly FinishedStep[], stop?: Verdict): Verdict {
  if (stop) return stop;
  const cause = causeAmong(steps);
  if (!cause) return { result: 'success', text: '' };
  return { result: contributionOf(cause), text: `${cause.name}: ${cause.text || cause.result}` };
}
