import type { BuilderDefinition, StepDefinition } from './farm.ts';
import { DEFAULT_FLAGS } from './step-flags.ts';

/** The options of a builder that add steps before its own steps, in the order in which those run. */
const SETUP_OPTIONS = ['tools', 'services', 'container'] as const satisfies (keyof BuilderDefinition)[];
export type SetupOption = (typeof SETUP_OPTIONS)[number];

/** The type of a set-up step is this and its option, which `farm.yaml` cannot name. */
export const SETUP_PREFIX = 'setup:';

export function isSetupStep({ type }: Pick<StepDefinition, 'type'>): boolean {
  return type.startsWith(SETUP_PREFIX);
}

/** The steps of one build of a builder. Those that set it up have logs, replay and stop as any other does. */
export function stepsOfBuild(builder: BuilderDefinition): readonly StepDefinition[] {
  const steps: StepDefinition[] = [];
  for (const option of SETUP_OPTIONS) {
    for (const [wanted, options] of setupsFor(builder, option)) {
      let name = wanted;
      while ([...steps, ...builder.steps].some((step) => step.name === name)) name = `setup-${name}`;
      steps.push(setupStep(name, option, options));
    }
  }
  return [...steps, ...builder.steps];
}

/** The name and the options of each step that an option adds. Each service has a step, and so a log, of its own. */
function setupsFor(builder: BuilderDefinition, option: SetupOption): [string, StepDefinition['options']][] {
  if (option === 'services')
    return Object.entries(builder.services ?? {}).map(([name, service]) => [name, { name, service }]);
  return builder[option] === undefined ? [] : [[option, { [option]: builder[option] }]];
}

function setupStep(name: string, option: SetupOption, options: StepDefinition['options']): StepDefinition {
  return {
    name,
    type: SETUP_PREFIX + option,
    // The setting is passed as the step's options, so that the secrets which it names are read before the step runs.
    options,
    ...DEFAULT_FLAGS,
    haltOnFailure: true,
    checksOut: [],
    triggers: [],
    awaits: [],
    locks: [],
    doStepIf: true,
    retry: { repeats: 0, delay: 0 },
    useProgress: true,
  };
}
