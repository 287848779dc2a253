import { isPass } from '../../model/result.ts';
import type { StepOutcome } from '../../sdk/step.ts';

type Outcome = StepOutcome & { readonly text: string };

interface FailedTests {
  readonly all: number;
  readonly muted: number;
  /** True if the step would have failed even if no test had. */
  readonly hasOwnFailure?: boolean;
}

/** With an exit code from this one up, a shell says that the program could not start, or was ended by a signal. */
const FIRST_SHELL_CODE = 126;

export function hasRunToTheEnd({ incomplete }: Outcome, exitCodes: readonly (number | null)[]): boolean {
  return !incomplete && exitCodes.every((code) => code !== null && code < FIRST_SHELL_CODE);
}

/** A failed test fails its step. If all that failed are muted, and nothing else went wrong, the step passes. */
export function weighTests(
  outcome: Outcome,
  failed: FailedTests,
  exitCodes: readonly (number | null)[],
): Outcome {
  const { result, text } = outcome;
  if (failed.all === 0 || (result !== 'failure' && !isPass(result))) return { result, text };
  const muted = failed.muted > 0 ? `${failed.muted} muted` : '';
  if (failed.hasOwnFailure || failed.muted < failed.all || !hasRunToTheEnd(outcome, exitCodes)) {
    const own = failed.hasOwnFailure ? 'it also fails with no failed test' : '';
    return { result: 'failure', text: [muted, text, own].filter(Boolean).join('; ') };
  }
  if (result !== 'failure') return { result, text: muted };
  const [code] = exitCodes;
  return { result: 'success', text: code ? `${muted}, so exit code ${code} is ignored` : muted };
}
