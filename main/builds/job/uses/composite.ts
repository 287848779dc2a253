import { isFailure } from '../../../model/result.ts';
import type { StepOutcome } from '../../../sdk/step.ts';
import type { CompositeRuns } from '../../../workflows/actions/manifest.ts';
import type { Frame, JobRun } from '../job-run.ts';
import type { Inputs } from './inputs.ts';

/** A composite action has `steps` and `inputs` of its own, while `job.status` stays the job's. */
export function compositeFrame(frame: Frame, inputs: Inputs): Frame {
  return { ...frame, steps: {}, contexts: { job: { status: frame.status() }, ...frame.contexts, inputs } };
}

/** Runs a composite action. Inside it, `success()` and `failure()` refer to the action's own earlier steps. */
export async function runComposite(
  run: JobRun,
  frame: Frame,
  { steps, outputs }: CompositeRuns,
  inputs: Inputs,
): Promise<StepOutcome> {
  let failure: StepOutcome | undefined;
  const inner: Frame = { ...compositeFrame(frame, inputs), status: () => (failure ? 'failure' : 'success') };
  for (const step of steps) {
    const outcome = await run.runStep(step, inner);
    if (isFailure(outcome.result)) failure ??= outcome;
  }
  Object.assign(frame.outputs, await run.texts(outputs, inner));
  return failure ?? { result: 'success' };
}
