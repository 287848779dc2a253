import { isPass } from '../../model/result.ts';
import type { StepOutcome } from '../../sdk/step.ts';

type Outcome = StepOutcome & { readonly text: string };

/** With an exit code from this one up, a shell says that the program could not start, or was ended by a signal. */
const FIRST_SHELL_CODE = 126;

/** A failed test fails its step. If all that failed are muted, and nothing else went wrong, the step passes. */
export function weighTests(
  { result, text, incomplete }: Outcome,
  failed: { all: number; muted: number },
  exitCodes: readonly (number | null)[],
): Outcome {
  if (failed.all === 0 || (result !== 'failure' && !isPass(result))) return { result, text };
  const muted = failed.muted > 0 ? `${failed.muted} muted` : '';
  const hasRunToTheEnd = !incomplete && exitCodes.every((code) => code !== null && code < FIRST_SHELL_CODE);
  if (failed.muted < failed.all || !hasRunToTheEnd)
    return { result: 'failure', text: [muted, text].filter(Boolean).join('; ') };
  return { result: result === 'failure' ? 'success' : result, text: muted };
}
