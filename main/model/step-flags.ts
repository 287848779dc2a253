import type { StepFlags } from './farm.ts';

/** The flags of a step for which neither its type nor its author sets any. */
export const DEFAULT_FLAGS: StepFlags = {
  haltOnFailure: false,
  flunkOnFailure: true,
  flunkOnWarnings: false,
  warnOnFailure: false,
  warnOnWarnings: false,
  alwaysRun: false,
  sideEffects: false,
};
