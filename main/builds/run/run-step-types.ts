import { z } from 'zod';
import { RUN_STEP_TYPES } from '../../model/run.ts';
import type { StepType } from '../../sdk/step.ts';
import type { StepContext } from '../step/run-step.ts';

const options = z.unknown();
const names = Object.keys(RUN_STEP_TYPES) as (keyof typeof RUN_STEP_TYPES)[];

/** The types of the steps of `headrace run`, for the catalog of one build. Their code is loaded at the first run. */
export function runStepTypes(context: () => StepContext): Record<string, StepType> {
  return Object.fromEntries(
    names.map((name): [string, StepType] => [
      RUN_STEP_TYPES[name],
      {
        options,
        run: async (step) => (await import('./run-steps.ts')).performRunStep(name, step, context()),
      },
    ]),
  );
}
