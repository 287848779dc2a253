import type { z } from 'zod';
import { sliced, yieldIfDue } from '../../concurrency/sliced.ts';
import { suggest } from '../../errors/nearest-name.ts';
import type { BuilderDefinition, Farm, WorkerDefinition } from '../../model/farm.ts';
import { hasLabels } from '../../model/labels.ts';
import { pipelineOfName } from '../../model/pipeline.ts';
import type { Catalog } from '../../sdk/catalog.ts';
import { isOnDemand } from '../../sdk/on-demand.ts';
import { entryName } from '../schema/entry-name.ts';
import { DEFAULT_MAX_LOG_SIZE, sections } from '../schema/sections.ts';
import { kindsIn } from './kinds.ts';
import { linkNeeds } from './link-needs.ts';
import { type BuilderDefaults, readBuilder } from './read-builder.ts';
import type { Reader } from './reader.ts';
import { isMapping } from './schema-walk.ts';

type EntrySection =
  | 'repositories'
  | 'changeSources'
  | 'workers'
  | 'locks'
  | 'secrets'
  | 'builders'
  | 'schedulers'
  | 'reporters';

/** Matrices multiply builders and their properties, so the size of the file does not limit them. */
const MAX_BUILDERS = 10_000;
const MAX_BUILDER_PROPERTIES = 500_000;

export const emptyFarm: Farm = {
  strict: false,
  project: { name: 'Headrace', url: null },
  web: { listen: null, publicUrl: null, trustedProxies: [], anonymous: false },
  properties: {},
  maxLogSize: DEFAULT_MAX_LOG_SIZE,
  nodeMirror: null,
  micromambaMirror: null,
  retention: sections.retention.parse({}),
  secrets: new Map(),
  repositories: new Map(),
  changeSources: new Map(),
  workers: new Map(),
  locks: new Map(),
  builders: new Map(),
  schedulers: new Map(),
  reporters: new Map(),
};

/** Reads as much of the farm as is valid. The reader has the errors. */
export async function readFarm(
  reader: Reader,
  catalog: Catalog,
  file: Record<string, unknown>,
  storedSecrets: readonly string[],
): Promise<Farm> {
  // A key that begins with "x-" is a place to keep anchors.
  for await (const key of sliced(Object.keys(file))) {
    if (Object.hasOwn(sections, key) || key.startsWith('x-')) continue;
    reader.report(
      [key],
      `${JSON.stringify(key)} is not a section. ${suggest(key, Object.keys(sections))}`,
      'key',
    );
  }
  const read = <Value>(name: string, schema: z.ZodType<Value>): Value | undefined =>
    reader.fits(file[name], [name]) ? reader.read(schema, file[name] ?? undefined, [name]) : undefined;
  const names = (section: EntrySection): string[] =>
    Object.keys(isMapping(file[section]) ? file[section] : {});

  async function* entriesOf(section: EntrySection): AsyncGenerator<[string, unknown]> {
    await yieldIfDue();
    const written = reader.read(sections[section], file[section] ?? undefined, [section]) ?? {};
    for await (const [name, value] of sliced(Object.entries(written))) {
      const badName = entryName.safeParse(name).error?.issues[0];
      if (badName) reader.report([section, name], badName.message, 'key');
      yield [name, value];
    }
  }

  async function readSection<Entry>(
    section: EntrySection,
    readEntry: (name: string, value: unknown, path: string[]) => Entry | undefined,
  ): Promise<Map<string, Entry>> {
    const entries = new Map<string, Entry>();
    for await (const [name, value] of entriesOf(section)) {
      const entry = reader.fits(value, [section, name]) && readEntry(name, value, [section, name]);
      if (entry) entries.set(name, entry);
    }
    return entries;
  }

  const kinds = kindsIn(catalog);
  const project = read('project', sections.project);
  const web = read('web', sections.web);
  const strict = read('strict', sections.strict) ?? false;
  const builders = await readBuilders(reader, catalog, entriesOf('builders'), { strict });
  const matrices = Map.groupBy(builders.values(), ({ group }) => group);
  const expand = (wanted: string): string[] =>
    builders.has(wanted) || pipelineOfName(wanted)
      ? [wanted]
      : (matrices.get(wanted) ?? []).map(({ name }) => name);
  const repositories = new Set(names('repositories'));
  linkNeeds(reader, builders, expand);
  const farm: Farm = {
    strict,
    project: { name: project?.name ?? emptyFarm.project.name, url: project?.url ?? null },
    web: {
      ...emptyFarm.web,
      ...web,
      listen: web?.listen ?? null,
      publicUrl: web?.publicUrl?.replace(/\/$/, '') ?? null,
    },
    properties: read('properties', sections.properties) ?? {},
    maxLogSize: read('maxLogSize', sections.maxLogSize) ?? DEFAULT_MAX_LOG_SIZE,
    nodeMirror: read('nodeMirror', sections.nodeMirror) ?? null,
    micromambaMirror: read('micromambaMirror', sections.micromambaMirror) ?? null,
    retention: read('retention', sections.retention) ?? emptyFarm.retention,
    secrets: await readSection('secrets', (name, value, path) => {
      const source = reader.read(kinds.secrets.options, value ?? {}, path);
      return source && { name, ...source };
    }),
    builders,
    repositories: await readSection('repositories', (name, value, path) => {
      const entry = reader.readTyped(kinds.repositories, value, path);
      return entry && { name, type: entry.typeName, options: entry.options, category: null, ...entry.shared };
    }),
    changeSources: await readSection('changeSources', (name, value, path) => {
      const entry = reader.readTyped(kinds.changeSources, value, path);
      const [only = null] = repositories;
      if (repositories.has(name)) reader.report(path, 'a repository has this name. Rename one', 'key');
      const unset = { category: null, repository: repositories.size === 1 ? only : null };
      return entry && { name, type: entry.typeName, options: entry.options, ...unset, ...entry.shared };
    }),
    workers: await readSection('workers', (name, value, path) => {
      const entry = reader.readTyped(kinds.workers, value, path);
      if (!entry) return undefined;
      const { type, typeName, options } = entry;
      const scaling = isOnDemand(type) ? type.scaling(options) : undefined;
      // An on-demand instance runs one build by default, and any other worker has no limit.
      const maxBuilds = scaling?.abandonTimeout ? 1 : null;
      // On a local worker a build can read the farm's home, with its token and secrets.
      const unset = { baseDir: null, maxBuilds, allowUntrusted: typeName !== 'local' };
      return { name, type: typeName, options, ...(scaling && { scaling }), ...unset, ...entry.shared };
    }),
    locks: await readSection('locks', (name, value, path) => {
      const options = reader.read(kinds.locks.options, value ?? {}, path);
      return options && { name, ...options };
    }),
    schedulers: await readSection('schedulers', (name, value, path) => {
      const entry = reader.readTyped(kinds.schedulers, value, path);
      if (!entry) return undefined;
      const expanded = [...new Set(entry.shared.builders)].flatMap(expand);
      return {
        name,
        type: entry.typeName,
        options: entry.options,
        ...entry.shared,
        builders: [...new Set(expanded)],
      };
    }),
    reporters: await readSection('reporters', (name, value, path) => {
      const entry = reader.readTyped(kinds.reporters, value, path);
      if (!entry) return undefined;
      const expanded = entry.shared.builders ? [...new Set(entry.shared.builders)].flatMap(expand) : null;
      const { hearsPullRequests: pullRequests = false, hearsEveryEnd } = entry.type;
      if (hearsEveryEnd && entry.shared.mode !== 'all')
        reader.report([...path, 'mode'], 'with only some results, its statuses would go stale. Remove this');
      const filter = { categories: null, branches: null, pullRequests, ...entry.shared, builders: expanded };
      return { name, type: entry.typeName, options: entry.options, filter };
    }),
  };
  await chooseWorkers(builders, [...farm.workers.values()]);
  await reader.checkReferences({
    builder: new Set([...names('builders'), ...builders.keys(), ...buildersOfPipelines(reader, farm)]),
    function: new Set(Object.keys(catalog.functions)),
    lock: new Set(names('locks')),
    repository: repositories,
    scheduler: new Set(names('schedulers')),
    secret: new Set([...names('secrets'), ...storedSecrets]),
    worker: new Set(names('workers')),
  });
  return farm;
}

/** Gives each builder that names no workers all those that may have the labels that it requires. */
async function chooseWorkers(
  builders: Map<string, BuilderDefinition>,
  all: readonly WorkerDefinition[],
): Promise<void> {
  for await (const builder of sliced([...builders.values()].filter(({ workers }) => workers.length === 0))) {
    const workers = all
      .filter(({ labels }) => hasLabels(builder.requires ?? [], labels))
      .map(({ name }) => name);
    builders.set(builder.name, { ...builder, workers, takesAnyWorker: true });
  }
}

/** The pipelines' builders that the file names. Only their commits can say whether they exist, or start them. */
function buildersOfPipelines(reader: Reader, { repositories, schedulers }: Farm): string[] {
  const references = reader.references.filter(
    ({ name, to }) => to === 'builder' && repositories.get(pipelineOfName(name) ?? '')?.pipeline,
  );
  for (const { path, name } of references) {
    const [section, entry] = path;
    if (
      section === 'reporters' ||
      (section === 'schedulers' && schedulers.get(String(entry))?.type === 'try')
    )
      continue;
    reader.report(
      path,
      `"${name}" belongs to a pipeline, so only a reporter or a try scheduler can name it. Give it a "when" in its own file`,
    );
  }
  return references.map(({ name }) => name);
}

async function readBuilders(
  reader: Reader,
  catalog: Catalog,
  entries: AsyncIterable<[string, unknown]>,
  defaults: BuilderDefaults,
): Promise<Map<string, BuilderDefinition>> {
  const builders = new Map<string, BuilderDefinition>();
  let properties = 0;
  for await (const [name, value] of entries) {
    const report = (message: string): void => reader.report(['builders', name], message, 'key');
    for await (const builder of readBuilder(reader, catalog, name, value, defaults)) {
      if (builders.has(builder.name)) report(`the name "${builder.name}" is taken. Rename one`);
      builders.set(builder.name, builder);
      properties += Object.keys(builder.properties).length;
      if (builders.size <= MAX_BUILDERS && properties <= MAX_BUILDER_PROPERTIES) continue;
      const limit =
        builders.size > MAX_BUILDERS
          ? `${MAX_BUILDERS.toLocaleString('en')} builders`
          : `${MAX_BUILDER_PROPERTIES.toLocaleString('en')} properties of builders`;
      report(`with this, the farm has more than the limit of ${limit}. Remove some`);
      return builders;
    }
  }
  return builders;
}
