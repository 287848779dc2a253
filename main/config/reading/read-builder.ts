import { posix } from 'node:path';
import type { z } from 'zod';
import { sliced } from '../../concurrency/sliced.ts';
import { messageOf } from '../../errors/user-error.ts';
import type { BuilderDefinition, StepDefinition, StepTraits } from '../../model/farm.ts';
import { defaultsOf } from '../../model/parameter.ts';
import { fill } from '../../model/template.ts';
import type { Catalog } from '../../sdk/catalog.ts';
import type { StepType } from '../../sdk/step.ts';
import { traitsOf } from '../../sdk/step-traits.ts';
import { builderOptions } from '../schema/builder.ts';
import type { Path } from '../yaml/yaml-source.ts';
import { DEFAULT_FLAGS, kindsIn } from './kinds.ts';
import { allSteps } from './read-factory.ts';
import { Reader } from './reader.ts';
import { isMapping } from './schema-walk.ts';

type BuilderOptions = z.infer<typeof builderOptions>;
type Combination = Record<string, string>;

const MAX_COMBINATIONS = 1000;
const MAX_AXES = 32;

/** The builders that one entry defines: itself, or one for each combination of its matrix. */
export async function* readBuilder(
  reader: Reader,
  catalog: Catalog,
  name: string,
  value: unknown,
): AsyncGenerator<BuilderDefinition> {
  const path = ['builders', name];
  // The size limit applies to each step separately, so the steps are left out here.
  if (!reader.fits(isMapping(value) ? { ...value, steps: null } : value, path)) return;
  const options = reader.read(builderOptions, value ?? {}, path);
  const steps = await readSteps(reader, catalog, allSteps(reader, catalog, name, value), [...path, 'steps']);
  if (!options) return;

  const shared = {
    workers: [...new Set(options.workers)],
    steps: options.useProgress ? steps : steps.map((step) => ({ ...step, useProgress: false })),
  };
  const combinations = combinationsOf(reader, name, value, options);
  if (combinations.length > 0 && !options.workers && !options.matrix?.worker) {
    reader.report(path, '"workers" is missing. Name the workers that may run this builder', 'key');
  }
  for await (const combination of sliced(combinations))
    yield define(reader, name, options, shared, combination);
}

/** The names of the builders of an entry's matrix, if it has one. What the entry refers to need not exist. */
export function matrixBuilders(name: string, value: unknown): string[] {
  if (!isMapping(value) || !value.matrix) return [];
  const reader = new Reader();
  const options = reader.read(builderOptions, value, []);
  const combinations = options ? combinationsOf(reader, name, value, options) : [];
  return combinations.map((combination) => nameOf(name, combination)).filter((builder) => builder !== name);
}

function combinationsOf(
  reader: Reader,
  name: string,
  value: unknown,
  options: BuilderOptions,
): Combination[] {
  const axes = Object.entries(isMapping(value) && isMapping(value.matrix) ? value.matrix : {}).map(
    // The parsed mapping has `worker` first, and names follow the order in the file.
    ([axis]) => [axis, options.matrix?.[axis] ?? []] as const,
  );
  const path = ['builders', name, 'matrix'];
  const count = axes.reduce((product, [, values]) => product * values.length, 1);
  if (axes.length > MAX_AXES) {
    reader.report(
      path,
      `it has ${axes.length} axes, and the limit is ${MAX_AXES}. Make some of them properties`,
    );
    return [];
  }
  if (count > MAX_COMBINATIONS) {
    reader.report(path, `it gives ${count} builders, and the limit is ${MAX_COMBINATIONS}. Split it`);
    return [];
  }
  // An axis with no values would otherwise hide the size of those before it.
  if (count === 0) return [];
  return axes.reduce<Combination[]>(
    (combinations, [axis, values]) =>
      combinations.flatMap((combination) => values.map((item) => ({ ...combination, [axis]: item }))),
    [{}],
  );
}

function nameOf(entry: string, combination: Combination): string {
  const suffixes = Object.values(combination).map((item) => item.replace(/[^\p{L}\p{N}_.+@-]+/gu, '_'));
  return [entry, ...suffixes].join('-');
}

function define(
  reader: Reader,
  entry: string,
  options: BuilderOptions,
  { workers, steps }: Pick<BuilderDefinition, 'workers' | 'steps'>,
  combination: Combination,
): BuilderDefinition {
  const name = nameOf(entry, combination);
  const { worker, ...axes } = combination;
  const properties = { ...options.properties, ...axes };
  const known = { ...defaultsOf(options.parameters), ...properties, buildername: name };
  return {
    name,
    group: name === entry ? null : entry,
    description: options.description ?? null,
    category: options.category ?? null,
    workers: worker === undefined ? workers : [worker],
    needs: options.needs ?? [],
    outputs: options.outputs ?? [],
    builddir: readBuilddir(reader, entry, options.builddir, known) ?? name,
    env: options.env,
    properties,
    locks: options.locks,
    priority: options.priority,
    mergeRequests: options.mergeRequests,
    parameters: options.parameters,
    cancelSuperseded: options.cancelSuperseded,
    bisect: options.bisect,
    steps,
  };
}

function readBuilddir(
  reader: Reader,
  entry: string,
  written: string | undefined,
  properties: BuilderDefinition['properties'],
): string | undefined {
  if (written === undefined) return undefined;
  const path = ['builders', entry, 'builddir'];
  try {
    const builddir = posix.normalize(fill(written, properties).replaceAll('\\', '/')).replace(/\/$/, '');
    // A clean checkout deletes inside this folder.
    if (!/^([./]|\w:|$)/.test(builddir)) return builddir;
    reader.report(
      path,
      "expected a folder inside the worker's baseDir, whose name does not begin with a dot",
    );
  } catch (error) {
    reader.report(path, messageOf(error));
  }
  return undefined;
}

async function readSteps(
  reader: Reader,
  catalog: Catalog,
  values: unknown[],
  path: Path,
): Promise<StepDefinition[]> {
  const kind = kindsIn(catalog).steps;
  const names = new Set<string>();
  const repeats = new Map<string, number>();
  const steps: StepDefinition[] = [];
  for await (const [index, value] of sliced(values.entries())) {
    const entry = reader.fits(value, [...path, index]) && reader.readTyped(kind, value, [...path, index]);
    if (!entry) continue;
    const { name: wanted = entry.typeName, locks, ...flags } = entry.shared;
    if (flags.sideEffects && flags.retry.repeats > 0) {
      reader.report(
        [...path, index, 'retry'],
        'a step with side effects is never repeated. Remove one of the two',
      );
    }
    const traits = readTraits(reader, entry.type, entry.options, [...path, index]);
    if (!traits) continue;
    let name = wanted;
    let repeat = repeats.get(wanted) ?? 1;
    while (names.has(name)) name = `${wanted}-${++repeat}`;
    repeats.set(wanted, repeat);
    names.add(name);
    const own = { name, type: entry.typeName, options: entry.optionsAsWritten, locks };
    steps.push({ ...DEFAULT_FLAGS, ...entry.type.defaults, ...flags, ...own, ...traits });
  }
  return steps;
}

function readTraits(reader: Reader, type: StepType, options: unknown, path: Path): StepTraits | undefined {
  try {
    return traitsOf(type, options);
  } catch (error) {
    reader.report(path, `its plugin could not say what it checks out or triggers: ${messageOf(error)}`);
    return undefined;
  }
}
