import { UserError } from '../../errors/user-error.ts';
import type { UsesStep } from '../../model/workflow.ts';
import type { StepOutcome } from '../../sdk/step.ts';
import type { Frame, JobRun } from './job-run.ts';
import type { PostStep } from './job-state.ts';

/** Gets the job's actions ready, before its first step. */
export function prepareActions({ job }: JobRun): Promise<void> {
  const step = job.steps.find((each) => 'uses' in each);
  return step ? Promise.reject(refusal(`${job.file}:${step.line}: ${step.uses}`)) : Promise.resolve();
}

/** Runs a step with `uses`, whose `if` holds. */
export function runAction(_run: JobRun, step: UsesStep, _frame: Frame): Promise<StepOutcome> {
  return Promise.reject(refusal(step.uses));
}

/** Does what an action has left for the end of the job. */
export function runPost(_run: JobRun, post: PostStep): Promise<StepOutcome> {
  return Promise.reject(refusal(post.name));
}

function refusal(action: string): UserError {
  return new UserError('failed', `${action} is an action, and Headrace runs only steps with "run".`);
}
