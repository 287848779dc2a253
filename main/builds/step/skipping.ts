import type { Properties, StepDefinition, StepFlags } from '../../model/farm.ts';
import type { Policy } from '../../model/policy.ts';
import { actsOutside, type Catalog } from '../../sdk/catalog.ts';
import { Interruption } from '../interruption.ts';
import { isMet } from './condition.ts';

// The rules for skipping a step, both when its turn comes and when a worker is given steps to run ahead.

/** Once a build has halted, only its `alwaysRun` steps are left. */
export function isSkippedByHalt({ alwaysRun }: StepFlags, isHalted: boolean): boolean {
  return isHalted && !alwaysRun;
}

/** Why a step does not run in a build that has not halted, if it does not. */
export function reasonToSkip(
  step: StepDefinition,
  properties: Properties,
  policy: Policy,
  catalog: Catalog,
): string | undefined {
  if (!isMet(step.doStepIf, properties, catalog)) return 'doStepIf is not met';
  const isForbidden = policy.actsOutside
    ? step.sideEffects && !policy.runsSideEffects
    : actsOutside(catalog, step);
  return isForbidden ? noSideEffects(policy) : undefined;
}

/**
 * Call this before acting outside the build. It skips the step if the policy forbids that, which catches a plugin's
 * step that has not declared `actsOutside`.
 */
export function skipUnlessMayActOutside(policy: Policy): void {
  if (!policy.actsOutside) throw new Interruption('skipped', noSideEffects(policy));
}

function noSideEffects({ label }: Policy): string {
  return `${label} has no side effects`;
}
