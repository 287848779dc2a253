import type { StepTraits } from '../model/farm.ts';
import type { StepType } from './step.ts';

/** Asks a step's type what a step with these options does. */
export function traitsOf<Options>(type: StepType<Options>, options: Options): StepTraits {
  const awaits = [...(type.awaits?.(options) ?? [])];
  return {
    checksOut: type.checksOut?.(options).map(({ repository }) => repository ?? null) ?? [],
    triggers: [...new Set([...(type.triggers?.(options) ?? []), ...awaits])],
    awaits,
  };
}
