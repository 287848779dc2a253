import type { Command } from 'commander';
import type { Client } from '../client/client.ts';
import { UserError } from '../errors/user-error.ts';
import { policyOfView } from '../model/policy.ts';
import type { BuildView } from '../model/views/build.ts';
import type { BuildReference } from '../model/views/fields.ts';
import { wholeNumber } from './arguments.ts';
import { buildersCalled, buildsNumbered } from './matrix.ts';
import { type SourceFilter, sourceFilterOf, withSourceFilter } from './source-filter.ts';

export const BUILDER_HELP = 'a builder or a matrix; with a filter, every builder by default';

/** Enough for the builds of a commit on the largest matrix. */
const MAX_BUILDS_OF_COMMIT = 1000;

/** Adds the arguments and options that `chooseBuilds` takes. */
export function withBuilds(command: Command): Command {
  return withSourceFilter(command)
    .argument('[builder]', BUILDER_HELP)
    .argument('[number]', 'the newest build by default', wholeNumber);
}

/** One build for each builder that is meant: that of the number, or else the newest that the filter lets through. */
export async function chooseBuilds(
  command: Command,
  client: Client,
  name: string | undefined,
  number: number | undefined,
): Promise<BuildReference[]> {
  const filter = await sourceFilterOf(command);
  if (name === undefined && !filter)
    throw new UserError('invalid', 'Name a builder, or give --repository, --branch or --commit.');
  if (name !== undefined && number !== undefined) {
    if (filter) throw new UserError('invalid', 'A number names one build. Give either that or a filter.');
    return buildsNumbered(client, name, number);
  }
  const lists = await candidatesOf(client, name, filter ?? {});
  const builds = lists.flatMap((candidates) => newestOf(candidates, filter) ?? []);
  if (builds.length > 0) return builds.map((build) => ({ builder: build.builder, number: build.number }));
  if (!filter)
    throw new UserError('failed', `${name ?? ''} has no builds yet. Start one with "headrace force".`);
  const source = Object.entries(filter).map(([field, value]) => `the ${field} ${JSON.stringify(value)}`);
  throw new UserError('failed', `${name ?? 'The farm'} has no build of ${source.join(' and ')}.`);
}

/** The latest builds of each builder, newest first. */
async function candidatesOf(
  client: Client,
  name: string | undefined,
  filter: SourceFilter,
): Promise<BuildView[][]> {
  const list = async (query: { builder?: string; limit?: number }): Promise<BuildView[]> =>
    (await client.get('/builds', { query: { ...filter, ...query, changes: 0 } })).items;
  if (name === undefined && filter.revision !== undefined) {
    const builds = await list({ limit: MAX_BUILDS_OF_COMMIT });
    const byName = builds.toSorted((one, other) => one.builder.localeCompare(other.builder));
    return [...Map.groupBy(byName, ({ builder }) => builder).values()];
  }

  const builders = name === undefined ? await buildersOf(client, filter) : await buildersCalled(client, name);
  const lists: BuildView[][] = [];
  for (const builder of builders) lists.push(await list({ builder }));
  return lists;
}

async function buildersOf(client: Client, { repository }: SourceFilter): Promise<string[]> {
  const { items } = await client.get('/builders');
  const own = items.filter(
    ({ repositories }) => repository === undefined || repositories.includes(repository),
  );
  // With none, the master is still asked, since it says what is wrong with the repository's name.
  return (own.length > 0 ? own : items.slice(0, 1)).map(({ name }) => name);
}

/** A bisection follows a red build with builds of older commits, which nobody means. Nor is a try its branch's. */
function newestOf(builds: BuildView[], filter: SourceFilter | undefined): BuildView | undefined {
  if (filter) return builds.find((build) => policyOfView(build).belongsToRef);
  return builds.find((build) => !policyOfView(build).isBackground) ?? builds[0];
}
