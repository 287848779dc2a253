import { createHash } from 'node:crypto';
import type { BuilderDefinition, StepDefinition } from '../model/farm.ts';
import { type Run, RUN_BUILDER, RUN_STEP_TYPES } from '../model/run.ts';
import { DEFAULT_FLAGS } from '../model/step-flags.ts';

/** The folder that holds a working folder's copy on a worker. It is short, since Windows limits the length of paths. */
export function builddirOf(folder: string): string {
  const name = /[^/\\]*$/.exec(folder)?.[0].replace(/[^\w-]+/g, '_') ?? '';
  return `${name.slice(0, 20)}-${createHash('sha256').update(folder).digest('hex').slice(0, 8)}`;
}

/** The definition that a run brings. Its steps read the run from the build set, where none of it is a template. */
export function runBuilder(
  { folder, get }: Run,
  workers: readonly string[],
  requires: readonly string[],
): BuilderDefinition {
  return {
    name: RUN_BUILDER,
    group: null,
    description: null,
    category: null,
    workers,
    requires,
    needs: [],
    outputs: [],
    builddir: builddirOf(folder),
    env: {},
    properties: { folder },
    locks: [],
    priority: 0,
    mergeRequests: false,
    cancelSuperseded: false,
    bisect: false,
    parameters: [],
    // A command that fails does not halt the run, since its logs and reports may be among the files to get.
    steps: [
      { ...step('copy'), haltOnFailure: true },
      step('command'),
      ...(get.length > 0 ? [step('get')] : []),
    ],
  };
}

function step(name: keyof typeof RUN_STEP_TYPES): StepDefinition {
  return {
    ...DEFAULT_FLAGS,
    name,
    type: RUN_STEP_TYPES[name],
    options: {},
    locks: [],
    doStepIf: true,
    retry: { repeats: 0, delay: 0 },
    useProgress: false,
    checksOut: [],
    triggers: [],
    awaits: [],
  };
}
