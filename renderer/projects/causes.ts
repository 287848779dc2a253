import type { SharedFailure } from '../../main/model/views/results/project-status.ts';

export function causeOf(failure: SharedFailure | undefined): SharedFailure['culprit'] {
  return failure?.culprit ?? failure?.suspect ?? null;
}

/** How many failures in a row, from this one on, have its culprit or suspect. 0 if the one before has it too. */
export function countSharingCause(failures: SharedFailure[], index: number): number {
  const revision = causeOf(failures[index])?.revision;
  if (causeOf(failures[index - 1])?.revision === revision) return 0;
  const end = failures.findIndex((other, at) => at > index && causeOf(other)?.revision !== revision);
  return (end < 0 ? failures.length : end) - index;
}
