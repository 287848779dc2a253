import type { Step, StepOutcome } from '../../sdk/step.ts';
import { required } from '../../store/database/database.ts';
import type { StepContext } from '../step/run-step.ts';

/** Prepares a build for one of its builder's options, in a step before the builder's own. */
export interface Setup {
  /**
   * Adds to `context.environment`, and is replayed like any step. Its commands get the environment so far, but not
   * the builder's `env`. Unless it passes, none of the builder's own steps runs.
   */
  run(step: Step, context: StepContext): Promise<StepOutcome>;
  /**
   * Called after the last step, whatever the result, if `run` was begun. A restart of the master may repeat it.
   * It must not wait for a worker that is offline.
   */
  tearDown?(context: StepContext): Promise<void>;
}

/** The id of a set-up step's record. Within a build, each step has its own name. */
export function idOfStep({ name }: Step, { store, build, part }: StepContext): number {
  const record = store.steps.ofBuild(build.id, part).find((each) => each.name === name);
  return required(record, `step ${name}`).id;
}
