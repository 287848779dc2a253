import { type BuilderDefinition, hasCheckout, type StepDefinition } from '../model/farm.ts';
import { builddirOf, movedName, nameInFarm } from '../model/pipeline.ts';
import { DEFAULT_FLAGS } from '../model/step-flags.ts';

/** Turns a builder as its file names it into one of the farm's, with a folder, and a checkout unless it has one. */
export function asFarmBuilder(builder: BuilderDefinition, repository: string): BuilderDefinition {
  const steps = hasCheckout(builder.steps) ? builder.steps : [cleanCheckout(builder.steps), ...builder.steps];
  return placed({ ...builder, steps }, repository, (name) => nameInFarm(repository, name));
}

/** A pipeline's builder, after its repository is renamed. */
export function movedBuilder(builder: BuilderDefinition, repository: string): BuilderDefinition {
  return placed(builder, repository, (name) => movedName(name, repository));
}

function placed(
  builder: BuilderDefinition,
  repository: string,
  rename: (name: string) => string,
): BuilderDefinition {
  const name = rename(builder.name);
  return {
    ...builder,
    name,
    group: builder.group === null ? null : rename(builder.group),
    needs: builder.needs.map(rename),
    builddir: builddirOf(name),
    steps: builder.steps.map((step) => ({ ...step, checksOut: step.checksOut.map(() => repository) })),
    pipeline: builder.pipeline && { ...builder.pipeline, repository },
  };
}

function cleanCheckout(later: readonly StepDefinition[]): StepDefinition {
  const taken = new Set(later.map(({ name }) => name));
  let name = 'checkout';
  for (let repeat = 2; taken.has(name); repeat++) name = `checkout-${repeat}`;
  return {
    ...DEFAULT_FLAGS,
    name,
    type: 'checkout',
    options: { mode: 'copy' },
    haltOnFailure: true,
    locks: [],
    doStepIf: true,
    retry: { repeats: 0, delay: 0 },
    useProgress: true,
    checksOut: [null],
    triggers: [],
    awaits: [],
  };
}
