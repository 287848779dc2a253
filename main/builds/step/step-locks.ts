import type { Properties, StepDefinition } from '../../model/farm.ts';
import type { Build } from '../../store/builds.ts';
import type { StepRecord } from '../../store/steps.ts';

/** How a step takes and frees the locks that it names. */
export interface StepLocks {
  /** Resolves when the step holds its locks. Rejects if it never could, or with the signal's reason. */
  acquire(
    request: { build: Build; step: StepRecord; locks: StepDefinition['locks']; properties: Properties },
    signal: AbortSignal,
  ): Promise<void>;
  areHeldBy(step: number): boolean;
  /** If a command may still be running on a worker that is out of reach, the locks stay held until `busyUntil`. */
  release(step: number, busyUntil: number): void;
}
