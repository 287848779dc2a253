import { posix } from 'node:path';
import type { z } from 'zod';
import { sliced } from '../../concurrency/sliced.ts';
import { messageOf } from '../../errors/user-error.ts';
import { cachePathOf } from '../../model/cache-path.ts';
import type { BuilderDefinition, StepDefinition, StepTraits } from '../../model/farm.ts';
import { label } from '../../model/labels.ts';
import type { MatrixCell } from '../../model/matrix.ts';
import { text } from '../../model/options.ts';
import { defaultsOf } from '../../model/parameter.ts';
import { DEFAULT_FLAGS } from '../../model/step-flags.ts';
import { fill } from '../../model/template.ts';
import type { Catalog } from '../../sdk/catalog.ts';
import type { StepType } from '../../sdk/step.ts';
import { traitsOf } from '../../sdk/step-traits.ts';
import { clip } from '../../text/clip.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { builderOptions } from '../schema/builder.ts';
import type { Path } from '../yaml/yaml-source.ts';
import { checkSplit } from './check-split.ts';
import { kindsIn } from './kinds.ts';
import { allSteps } from './read-factory.ts';
import { nameOfCell, readMatrix } from './read-matrix.ts';
import type { Reader } from './reader.ts';
import { isMapping } from './schema-walk.ts';

type BuilderOptions = z.infer<typeof builderOptions>;

/** What a file gives each of its builders that does not say otherwise. */
export interface BuilderDefaults {
  readonly strict: boolean;
}

const MAX_DESCRIPTION_LENGTH = 60;
/** Up to three words, before any option, variable or quote. */
const LEADING_WORDS = /^(?:[./]{0,3}\w[\w./:+-]{0,27}(?: |(?=[;&|]|$))){1,3}/;

/** The builders that one entry defines: itself, or one for each combination of its matrix. */
export async function* readBuilder(
  reader: Reader,
  catalog: Catalog,
  name: string,
  value: unknown,
  defaults: BuilderDefaults,
): AsyncGenerator<BuilderDefinition> {
  const path = ['builders', name];
  // The size limit applies to each step separately, so the steps are left out here.
  if (!reader.fits(isMapping(value) ? { ...value, steps: null } : value, path)) return;
  const options = reader.read(builderOptions, value ?? {}, path);
  const strict = options?.strict ?? defaults.strict;
  const written = allSteps(reader, catalog, name, value);
  const steps = await readSteps(reader, catalog, written, [...path, 'steps'], strict);
  if (!options) return;

  const shared = {
    strict,
    workers: [...new Set(options.workers)],
    steps: options.useProgress ? steps : steps.map((step) => ({ ...step, useProgress: false })),
  };
  const cells = readMatrix(reader, [...path, 'matrix'], isMapping(value) && value.matrix, options.matrix);
  if (!options.workers && !options.requires && cells.some(({ values }) => values.worker === undefined)) {
    reader.report(
      path,
      '"workers" is missing. Name the workers that may run this builder, or the labels that it "requires"',
      'key',
    );
  }
  for await (const cell of sliced(cells)) yield define(reader, name, options, shared, cell);
}

function define(
  reader: Reader,
  entry: string,
  options: BuilderOptions,
  { strict, workers, steps }: Pick<BuilderDefinition, 'strict' | 'workers' | 'steps'>,
  cell: MatrixCell,
): BuilderDefinition {
  const name = nameOfCell(entry, cell);
  const { worker, ...axes } = cell.values;
  const properties = { ...options.properties, ...axes };
  const known = { ...defaultsOf(options.parameters), ...properties, buildername: name };
  return {
    name,
    group: name === entry ? null : entry,
    description: options.description ?? null,
    category: options.category ?? null,
    workers: worker === undefined ? workers : [worker],
    requires: options.requires && readRequires(reader, entry, options.requires, known),
    needs: options.needs ?? [],
    outputs: options.outputs ?? [],
    inputs: options.inputs,
    builddir: readBuilddir(reader, entry, options.builddir, known) ?? name,
    env: strict ? { CI: 'true', ...options.env } : options.env,
    keep: options.keep?.flatMap((path) => cachePathOf(path) ?? []),
    tools: Object.keys(options.tools ?? {}).length > 0 ? options.tools : undefined,
    services: options.services,
    container: options.container,
    strict,
    failFast: options.failFast,
    maxTime: options.maxTime,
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

function readRequires(
  reader: Reader,
  entry: string,
  written: readonly string[],
  properties: BuilderDefinition['properties'],
): string[] {
  const labels = written.flatMap((template, index) => {
    const path = ['builders', entry, 'requires', index];
    try {
      const filled = fill(template, properties);
      return filled === '' ? [] : (reader.read(label, filled, path) ?? []);
    } catch (error) {
      reader.report(path, messageOf(error));
      return [];
    }
  });
  return [...new Set(labels)];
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
    // The folder must stay inside baseDir, since a clean checkout deletes what it holds.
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
  strict: boolean,
): Promise<StepDefinition[]> {
  const kind = kindsIn(catalog).steps;
  const names = new Set<string>();
  const repeats = new Map<string, number>();
  const steps: StepDefinition[] = [];
  for await (const [index, written] of sliced(values.entries())) {
    const value = inLongForm(reader, written, [...path, index]);
    if (value === undefined) continue;
    const entry = reader.fits(value, [...path, index]) && reader.readTyped(kind, value, [...path, index]);
    if (!entry) continue;
    const { name: wanted = entry.typeName, locks, ...flags } = entry.shared;
    if (flags.sideEffects && flags.retry.repeats > 0) {
      reader.report(
        [...path, index, 'retry'],
        'a step with side effects is never repeated. Remove one of the two',
      );
    }
    const cacheError = flags.cache && reasonNotToCache(entry, flags.sideEffects);
    if (cacheError) reader.report([...path, index, 'cache'], `${cacheError}. Remove "cache"`, 'key');
    const traits = readTraits(reader, entry.type, entry.options, [...path, index]);
    if (!traits) continue;
    let name = wanted;
    let repeat = repeats.get(wanted) ?? 1;
    while (names.has(name)) name = `${wanted}-${++repeat}`;
    repeats.set(wanted, repeat);
    names.add(name);
    const own = { name, type: entry.typeName, options: entry.optionsAsWritten, locks };
    const step = { ...DEFAULT_FLAGS, ...entry.type.defaults, ...flags, ...own, ...traits };
    const splitError = checkSplit(catalog, step, steps);
    if (splitError) reader.report([...path, index, 'split'], splitError, 'key');
    // A step that may fail must not halt, or the build would pass with its later steps skipped.
    const halts =
      strict && flags.haltOnFailure === undefined && (step.flunkOnFailure || step.flunkOnWarnings);
    steps.push(halts ? { ...step, haltOnFailure: true } : step);
  }
  return steps;
}

/**
 * A command alone is a shell step. It is named by its first words, so that its problems and trends stay its own when
 * a step is put before it. Undefined after an error.
 */
function inLongForm(reader: Reader, step: unknown, path: Path): unknown {
  if (isMapping(step)) {
    const [key = '', ...others] = Object.keys(step);
    if (others.length > 0 || !/\s/.test(key.trim())) return step;
    reader.report(
      path,
      'YAML reads a command that holds ": " as an option. Put the command in quotes',
      'key',
    );
    return undefined;
  }
  const command = text().safeParse(step).data;
  if (command === undefined) return step ?? null;
  // Text that is copied from a web page may have a no-break space where YAML needs a space.
  if (/^\w+:(?! )\p{Zs}/u.test(command)) {
    reader.report(
      path,
      `"${clip(command, MAX_DESCRIPTION_LENGTH)}" is no option, since no plain space follows its colon. Type it again`,
    );
    return undefined;
  }
  const line = clip(
    withoutPasswords(command.trim().split('\n', 1).join('').slice(0, 1000)),
    MAX_DESCRIPTION_LENGTH,
  );
  const name = LEADING_WORDS.exec(line)?.[0].trimEnd();
  return {
    command,
    ...(name && { name }),
    ...(name !== line && { description: line.replaceAll('%(', '%%(') }),
  };
}

function reasonNotToCache(
  { type, options }: { type: StepType; options: unknown },
  sideEffects = type.defaults?.sideEffects,
): string | undefined {
  if (!type.plan) return 'only a step that is one command can have a cache';
  return sideEffects || type.actsOutside?.(options)
    ? 'a cache would skip what this step does outside its build'
    : undefined;
}

function readTraits(reader: Reader, type: StepType, options: unknown, path: Path): StepTraits | undefined {
  try {
    return traitsOf(type, options);
  } catch (error) {
    reader.report(path, `its plugin could not say what it checks out or triggers: ${messageOf(error)}`);
    return undefined;
  }
}
