import type { Command } from 'commander';
import type { Client } from '../client/client.ts';
import { UserError } from '../errors/user-error.ts';
import { policyOfView } from '../model/policy.ts';
import type { BuildView } from '../model/views/builds/build.ts';
import type { BuildReference } from '../model/views/fields.ts';
import { wholeNumber } from './arguments.ts';
import { connect } from './connect.ts';
import { buildersCalled, buildsNumbered } from './matrix.ts';
import { type SourceFilter, sourceFilterOf, withSourceFilter } from './source-filter.ts';
import { type BuilderAnswer, printEach } from './terminal/output.ts';

export const BUILDER_HELP = 'a builder or a matrix; with a filter, every builder by default';

/** Enough for the builds of a commit on the largest matrix. */
const MAX_BUILDS_OF_COMMIT = 1000;

/** Adds the arguments and options that `chooseBuilds` takes. */
export function withBuilds(command: Command): Command {
  return withSourceFilter(command)
    .argument('[builder]', BUILDER_HELP)
    .argument('[number]', 'the newest build by default', wholeNumber);
}

/** Picks one build of each selected builder: the one with that number, or else the newest that matches the filter. */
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

/** Prints the answer about each build that the arguments and options of `withBuilds` select. */
export async function printForBuilds(
  command: Command,
  name: string | undefined,
  number: number | undefined,
  answerFor: (client: Client, build: BuildReference) => Promise<BuilderAnswer>,
): Promise<void> {
  const client = await connect(command);
  const answers: BuilderAnswer[] = [];
  for (const build of await chooseBuilds(command, client, name, number))
    answers.push(await answerFor(client, build));
  printEach(command, name, answers);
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
  // If no builder matches, one is queried anyway, so that the master reports an unknown repository name.
  return (own.length > 0 ? own : items.slice(0, 1)).map(({ name }) => name);
}

/**
 * Skips the builds that a user would not expect: a bisection's builds of older commits, and with a filter also tries,
 * which do not belong to the branch that they name.
 */
function newestOf(builds: BuildView[], filter: SourceFilter | undefined): BuildView | undefined {
  if (filter) return builds.find((build) => policyOfView(build).belongsToRef);
  return builds.find((build) => !policyOfView(build).isBackground) ?? builds[0];
}
