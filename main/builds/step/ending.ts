import { messageOf, UserError } from '../../errors/user-error.ts';
import type { StepOutcome } from '../../sdk/step.ts';
import { Interruption, LostCommand } from '../interruption.ts';

export interface Ending extends StepOutcome {
  readonly text: string;
  /** What the step's log says of its end, such as an error's stack. */
  readonly detail?: string;
}

/** How a step ends when its code throws. */
export function endingOf(error: unknown): Ending {
  const text = messageOf(error).split('\n')[0] ?? '';
  if (error instanceof Interruption) {
    return { result: error.result, text, detail: error instanceof LostCommand ? undefined : text };
  }
  if (!(error instanceof UserError)) {
    return { result: 'exception', text, detail: (error instanceof Error && error.stack) || text };
  }
  const isAboutTheWork = error.kind === 'failed' || error.kind === 'missing';
  return { result: isAboutTheWork ? 'failure' : 'exception', text, detail: error.message };
}
