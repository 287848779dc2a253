import { z } from 'zod';
import { SETUP_PREFIX, type SetupOption } from '../../model/setup-steps.ts';
import type { StepType } from '../../sdk/step.ts';
import type { StepContext } from '../step/run-step.ts';
import { tools } from '../tools/tools.ts';
import { containerSetup } from './container.ts';
import { serviceSetup } from './service.ts';
import type { Setup } from './setup.ts';

const SETUPS: Record<SetupOption, Setup> = { tools, services: serviceSetup, container: containerSetup };

const BY_TYPE = new Map(Object.entries(SETUPS).map(([option, setup]) => [SETUP_PREFIX + option, setup]));
const options = z.unknown();

/** The types of the set-up steps, for the catalog of one build. */
export function setupStepTypes(context: () => StepContext): Record<string, StepType> {
  return Object.fromEntries(
    [...BY_TYPE].map(([type, setup]): [string, StepType] => [
      type,
      { options, run: (step) => setup.run(step, context()) },
    ]),
  );
}

/** Undoes the set-up steps that were begun, the last one first. */
export async function tearDown(context: StepContext): Promise<void> {
  for (const { type, startedAt } of context.store.steps.ofBuild(context.build.id, context.part).reverse()) {
    if (startedAt !== null) await BY_TYPE.get(type)?.tearDown?.(context);
  }
}
