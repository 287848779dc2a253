import { sliced } from '../../concurrency/sliced.ts';
import { checkEntries } from '../../config/checks/check-farm.ts';
import { checkLocks } from '../../config/checks/check-locks.ts';
import { checkNeeds } from '../../config/checks/check-needs.ts';
import { listErrors } from '../../config/load.ts';
import { linkNeeds } from '../../config/reading/link-needs.ts';
import { readBuilder } from '../../config/reading/read-builder.ts';
import { emptyFarm } from '../../config/reading/read-farm.ts';
import { Reader } from '../../config/reading/reader.ts';
import { isMapping } from '../../config/reading/schema-walk.ts';
import { entryName } from '../../config/schema/entry-name.ts';
import { sections } from '../../config/schema/sections.ts';
import { locateTask, readYamlTask } from '../../config/yaml/yaml-tasks.ts';
import { suggest } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import { type BuilderDefinition, buildersNamed, type Farm } from '../../model/farm.ts';
import { withGrantedWorkers } from '../../model/grant.ts';
import { ANY_WORKER, nameInFarm } from '../../model/pipeline.ts';
import {
  failedReading,
  fileError,
  type FileFormat,
  MAX_BUILDERS,
  type ReadContext,
  type SecretUse,
} from '../format.ts';
import { asFarmBuilder } from '../farm-builder.ts';
import { whenOptions } from '../when.ts';
import { checkReferences, checkSteps } from './restrictions.ts';

/** The builders, keyed by the names that the file gives them. */
type Builders = Map<string, BuilderDefinition>;

/** Reads a `.headrace.yaml`: the `builders` of a `farm.yaml`, each with a `when`. */
export const readHeadraceYaml: FileFormat = async (file, text, context) => {
  try {
    const { value, syntaxErrors, isReadable } = await readYamlTask.run(file, text);
    if (!isReadable) return failedReading(listErrors(syntaxErrors));
    const reader = new Reader();
    const builders = await readBuilders(reader, file, entriesOf(reader, value), context);
    if (reader.issues.length === 0) await checkTogether(reader, builders, context);
    if (reader.issues.length + syntaxErrors.length > 0)
      return failedReading(
        listErrors([...syntaxErrors, ...(await locateTask.run(file, text, reader.issues))]),
      );
    return {
      builders: [...builders.values()].map((builder) => asFarmBuilder(builder, context.repository)),
      secrets: await secretUses(reader, { file, text }, builders, context),
      errors: [],
    };
  } catch (error) {
    if (error instanceof UserError) return failedReading([fileError(file, error.message)]);
    throw error;
  }
};

function entriesOf(reader: Reader, content: unknown): Record<string, unknown> {
  if (!isMapping(content)) {
    reader.report([], 'expected "builders:", with a builder under it');
    return {};
  }
  // A key that begins with "x-" is a place to keep anchors.
  for (const key of Object.keys(content).filter((each) => each !== 'builders' && !each.startsWith('x-'))) {
    if (reader.isFull) break;
    const remedy = Object.hasOwn(sections, key) ? 'It belongs in farm.yaml' : suggest(key, ['builders']);
    reader.report([key], `${JSON.stringify(key)} is not a section of a pipeline. ${remedy}`, 'key');
  }
  return reader.read(sections.builders, content.builders ?? undefined, ['builders']) ?? {};
}

async function readBuilders(
  reader: Reader,
  file: string,
  entries: Record<string, unknown>,
  context: ReadContext,
): Promise<Builders> {
  const builders: Builders = new Map();
  for await (const [name, value] of sliced(Object.entries(entries))) {
    const report = (message: string): void => reader.report(['builders', name], message, 'key');
    const badName = entryName.safeParse(name).error?.issues[0];
    if (badName) report(badName.message);
    for await (const builder of readEntry(reader, file, [name, value], context)) {
      if (builders.has(builder.name)) report(`the name "${builder.name}" is taken. Rename one`);
      if (builders.set(builder.name, builder).size <= MAX_BUILDERS) continue;
      report(`with this, the pipeline has more than the limit of ${MAX_BUILDERS} builders. Remove some`);
      return builders;
    }
  }
  linkNeeds(reader, builders, (name) => buildersNamed(builders, name));
  await checkReferences(reader, new Set([...Object.keys(entries), ...builders.keys()]), context);
  return builders;
}

async function* readEntry(
  reader: Reader,
  file: string,
  [name, value]: [string, unknown],
  { repository, catalog, onDefaultBranch }: ReadContext,
): AsyncGenerator<BuilderDefinition> {
  const path = ['builders', name];
  if (!isMapping(value)) {
    reader.report(path, 'expected a mapping of options, such as "steps: [make]"', 'key');
    return;
  }
  const { when: writtenWhen, builddir, ...options } = value;
  if (builddir !== undefined)
    reader.report(
      [...path, 'builddir'],
      "a pipeline cannot choose its builders' folders. Remove this",
      'key',
    );
  const when = reader.fits(writtenWhen, [...path, 'when'])
    ? reader.read(whenOptions, writtenWhen ?? undefined, [...path, 'when'])
    : undefined;
  options.workers ??= ANY_WORKER;
  options.cancelSuperseded ??= !onDefaultBranch;
  for await (const builder of readBuilder(reader, catalog, name, options, { strict: true }))
    yield { ...builder, pipeline: when && { repository, file, when } };
}

/** Runs the checks of `farm.yaml` on a farm that has only these builders and their repository. */
async function checkTogether(reader: Reader, builders: Builders, context: ReadContext): Promise<void> {
  const { repository: name, catalog, farm: whole = emptyFarm } = context;
  const repository = whole.repositories.get(name) ?? {
    ...{ name, type: 'git', options: {}, pollInterval: 0, category: null },
  };
  const farm: Farm = {
    ...whole,
    repositories: new Map([[name, repository]]),
    schedulers: new Map(),
    reporters: new Map(),
    builders: new Map([...builders].map(([key, each]) => [key, withGrantedWorkers(each, whole) ?? each])),
  };
  for (const check of [checkSteps, checkEntries, checkNeeds, checkLocks]) {
    for await (const { path, message } of check({ farm, catalog })) {
      if (reader.isFull) return;
      reader.report(path, message);
    }
    // The later checks are skipped, or they would explain how to correct the options of a step that is not allowed
    // at all.
    if (check === checkSteps && reader.issues.length > 0) return;
  }
}

async function secretUses(
  reader: Reader,
  { file, text }: { file: string; text: string },
  builders: Builders,
  { repository }: ReadContext,
): Promise<SecretUse[]> {
  const references = reader.references.filter(({ to }) => to === 'secret');
  if (references.length === 0) return [];
  const issues = references.map(({ path }) => reader.asWritten({ path, message: '' }));
  const places = await locateTask.run(file, text, issues);
  const entries = new Map([...builders.values()].map((builder) => [builder.group ?? builder.name, builder]));
  return references.flatMap(({ name: secret, path: [, entry, option, index] }, position) => {
    const place = places[position];
    const step = option === 'steps' ? entries.get(String(entry))?.steps[Number(index)] : undefined;
    return place ? { secret, builder: nameInFarm(repository, String(entry)), step, place } : [];
  });
}
