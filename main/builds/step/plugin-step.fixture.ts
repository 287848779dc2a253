import { z } from 'zod';
import type { StepType } from '../../sdk/step.ts';
import { BuildHarness } from '../build-harness.fixture.ts';

/** Starts a farm whose builder `b` has one step, `mine`, with this code and these common step options. */
export async function startWith(run: StepType['run'], options: object = {}): Promise<BuildHarness> {
  const farm = await BuildHarness.forTest({ steps: { mine: { options: z.object({}), run } } });
  return farm.start(
    JSON.stringify({
      workers: { here: { type: 'local' } },
      builders: { b: { workers: 'here', steps: [{ type: 'mine', ...options }] } },
    }),
  );
}
