import { z } from 'zod';
import { JOB_STEP_TYPES } from '../../model/workflow.ts';
import type { StepType } from '../../sdk/step.ts';
import type { StepContext } from '../step/run-step.ts';

const options = z.unknown();

/** The types of a job's steps, for the catalog of one build. Their code is loaded when a job first runs. */
export function jobStepTypes(context: () => StepContext): Record<string, StepType> {
  return Object.fromEntries(
    Object.values(JOB_STEP_TYPES).map((type): [string, StepType] => [
      type,
      { options, run: async (step) => (await import('./job-steps.ts')).runBuildStep(type, step, context()) },
    ]),
  );
}
