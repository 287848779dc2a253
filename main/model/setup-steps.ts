import type { BuilderDefinition, StepDefinition } from './farm.ts';

/** The options of a builder that each add a step before its own steps, in the order in which those run. */
const SETUP_OPTIONS = ['tools'] as const satisfies (keyof BuilderDefinition)[];
export type SetupOption = (typeof SETUP_OPTIONS)[number];

/** The type of a set-up step is this and its option, which `farm.yaml` cannot name. */
export const SETUP_PREFIX = 'setup:';

export function isSetupStep({ type }: Pick<StepDefinition, 'type'>): boolean {
  return type.startsWith(SETUP_PREFIX);
}

/** The steps of one build of a builder. Those that set it up have logs, replay and stop as any other does. */
export function stepsOfBuild(builder: BuilderDefinition): readonly StepDefinition[] {
  const setup = SETUP_OPTIONS.filter((option) => builder[option] !== undefined);
  return [...setup.map((option) => setupStep(builder, option)), ...builder.steps];
}

function setupStep(builder: BuilderDefinition, option: SetupOption): StepDefinition {
  let name: string = option;
  while (builder.steps.some((step) => step.name === name)) name = `setup-${name}`;
  return {
    name,
    type: SETUP_PREFIX + option,
    // The secrets that a step's options name are read before it runs.
    options: { [option]: builder[option] },
    haltOnFailure: true,
    flunkOnFailure: true,
    flunkOnWarnings: false,
    warnOnFailure: false,
    warnOnWarnings: false,
    alwaysRun: false,
    sideEffects: false,
    checksOut: [],
    triggers: [],
    awaits: [],
    locks: [],
    doStepIf: true,
    retry: { repeats: 0, delay: 0 },
    useProgress: true,
  };
}
