// Pure functions that turn everything which decides a build's result into named digests.
import { createHash } from 'node:crypto';
import type { BuilderDefinition, Properties } from '../model/farm.ts';
import { isSetupStep } from '../model/setup-steps.ts';
import { hasPlaceholders } from '../model/template.ts';
import type { Revision } from '../sdk/repository.ts';
import type { SourcedProperties } from '../store/builds/builds.ts';
import type { InputKey } from '../store/queue/input-keys.ts';

/**
 * The fields of a builder that only say when, where and under which name it runs. Every other field, even a new
 * one, is part of the key.
 */
const NO_INPUTS = new Set([
  ...['name', 'group', 'description', 'category', 'workers', 'takesAnyWorker', 'builddir', 'pipeline'],
  ...['priority', 'mergeRequests', 'cancelSuperseded', 'bisect', 'failFast', 'parameters', 'properties'],
]);

/**
 * The properties that differ from one build to the next. Assuming that a plugin reads them would rule out all
 * reuse.
 */
const NAMING_THE_BUILD = new Set([
  ...['buildername', 'buildnumber', 'workername', 'instance', 'scheduler', 'reason', 'owner', 'revision'],
]);

const PLACEHOLDER = /%\(([^\s:()]+)/g;

export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value, withSortedKeys)).digest('hex');
}

/**
 * The starting properties that a builder may read. An unset one is null. A plugin's code does not say what it reads,
 * so with a step or a condition from a plugin, nearly all of them count.
 */
export function propertiesUsed(
  builder: BuilderDefinition,
  starting: SourcedProperties,
  isBuiltIn: (stepType: string) => boolean,
): UsedProperties {
  const steps = ownSteps(builder);
  const runsPlugin = steps.some(
    ({ type, doStepIf }) => !isBuiltIn(type) || (typeof doStepIf === 'string' && !hasPlaceholders(doStepIf)),
  );
  const names = [
    ...Array.from(JSON.stringify(inputsOf(builder)).matchAll(PLACEHOLDER), ([, name = '']) => name),
    ...steps.flatMap(({ doStepIf }) => (typeof doStepIf === 'object' ? Object.keys(doStepIf) : [])),
    ...builder.outputs,
    ...(runsPlugin ? Object.keys(starting).filter((name) => !NAMING_THE_BUILD.has(name)) : []),
  ];
  const valueOf = (name: string): UsedProperties[string] =>
    (Object.hasOwn(starting, name) ? starting[name]?.value : undefined) ?? null;
  return Object.fromEntries(names.map((name) => [name, valueOf(name)]));
}

export type UsedProperties = Readonly<Record<string, Properties[string] | null>>;

/**
 * Makes a build's key. `files` and each of `needs` are digests already. The properties `branch`, `revision` and
 * `got_revision` are taken from the resolved source, since they may be empty when a build starts.
 */
export function inputKeyOf(
  builder: BuilderDefinition,
  used: UsedProperties,
  { branch, revision }: Revision,
  { files, needs }: Pick<InputKey, 'files' | 'needs'>,
): InputKey {
  const ofSource = new Map([
    ['branch', branch],
    ['revision', revision],
    ['got_revision', revision],
  ]);
  const properties = Object.entries(used).map(([name, value]) => [
    name,
    digestOf(ofSource.has(name) ? ofSource.get(name) : value),
  ]);
  return {
    files,
    needs,
    definition: digestOf(inputsOf(builder)),
    properties: Object.fromEntries(properties) as InputKey['properties'],
  };
}

/** The names under which two sets of digests differ. */
export function namesChanged(
  before: Readonly<Record<string, string>>,
  after: Readonly<Record<string, string>>,
): string[] {
  return Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
}

function inputsOf(builder: BuilderDefinition): object {
  const fields = Object.entries({ ...builder, steps: ownSteps(builder) });
  return Object.fromEntries(fields.filter(([name]) => !NO_INPUTS.has(name)));
}

/** A build's stored definition also has its set-up steps, which follow from the builder's other fields. */
function ownSteps({ steps }: BuilderDefinition): BuilderDefinition['steps'] {
  return steps.filter((step) => !isSetupStep(step));
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
