import { z } from 'zod';
import type { BuilderDefinition, StepDefinition, StepTraits } from '../../model/farm.ts';
import { flag, list, text } from '../../model/options.ts';

type StepOfFormat1 = Omit<StepDefinition, keyof StepTraits>;
type Stored = Omit<BuilderDefinition, 'needs' | 'outputs' | 'steps'> & {
  steps: (StepDefinition | StepOfFormat1)[];
};

const checkoutOptions = z.object({ repository: text().nullable().default(null) });
const triggerOptions = z.object({ schedulers: list(text()), waitForFinish: flag().default(false) });

/** Reads a build's definition. One of format 1 lacks some fields, and is not migrated, since every build has one. */
export function parseDefinition(json: string): BuilderDefinition {
  const stored = JSON.parse(json) as Stored;
  const steps = stored.steps.map((step) =>
    'triggers' in step ? step : { ...step, ...traitsInFormat1(step) },
  );
  return { needs: [], outputs: [], ...stored, steps };
}

/** Format 1 knew only these two types to check out or trigger. */
function traitsInFormat1({ type, options }: StepOfFormat1): StepTraits {
  const none = { checksOut: [], triggers: [], awaits: [] };
  if (type === 'checkout') return { ...none, checksOut: [checkoutOptions.parse(options).repository] };
  if (type !== 'trigger') return none;
  const { schedulers, waitForFinish } = triggerOptions.parse(options);
  return { ...none, triggers: schedulers, awaits: waitForFinish ? schedulers : [] };
}
