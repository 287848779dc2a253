import type { Context } from 'hono';
import { missingEntry } from '../errors/missing-entry.ts';
import { type BuilderDefinition, buildersNamed, type Farm } from '../model/farm.ts';
import { buildsOfCommit } from '../status/commit-builds.ts';
import type { BuildFilter } from '../store/builds/build-filter.ts';
import type { Store } from '../store/store.ts';
import { wholeRevision } from './routes/addressing.ts';
import type { Presenter } from './views/presenter.ts';

/** Buildbot's name for the default branch. */
const TRUNK = 'trunk';

/** The values of a query argument that may be repeated. An empty one counts as not given. */
export function allOf({ req }: Context, argument: string): string[] | undefined {
  const values = req.queries(argument)?.filter(Boolean) ?? [];
  return values.length > 0 ? values : undefined;
}

/** The filter for a request's `branch` query parameters. */
export function chosenBranches(
  context: Context,
  presenter: Pick<Presenter, 'defaultBranches'>,
): Pick<BuildFilter, 'branches'> {
  const standsFor = (name: string): (string | null)[] =>
    name === TRUNK ? [name, null, ...presenter.defaultBranches] : [name];
  return { branches: allOf(context, 'branch')?.flatMap(standsFor) };
}

/** The filter for a request's `repository` and `revision` query parameters. */
export function chosenSource(
  store: Pick<Store, 'builds' | 'commits'>,
  { repositories }: Farm,
  { repository, revision }: { repository?: string; revision?: string },
): Pick<BuildFilter, 'repository' | 'ids'> {
  if (repository && !repositories.has(repository))
    throw missingEntry('repository', repository, repositories.keys());
  if (!revision) return { repository: repository || undefined };
  const candidates = repository ? [repository] : [...repositories.keys()];
  const revisions = new Set([revision, ...candidates.map((name) => wholeRevision(store, name, revision))]);
  const builds = [...revisions].flatMap((each) => buildsOfCommit(store, repository || null, each));
  return { ids: builds.map(({ id }) => id) };
}

/** The filter for a request's `builder` query parameters. */
export function chosenBuilders(context: Context, farm: Farm): Pick<BuildFilter, 'builders'> {
  return { builders: allOf(context, 'builder')?.flatMap((name) => storedNamesOf(farm, name)) };
}

/** A matrix's builders, and the name itself, which may have a history even if the farm lacks it now. */
export function storedNamesOf({ builders }: Farm, name: string): string[] {
  return [...new Set([name, ...buildersNamed(builders, name)])];
}

/** A matrix's name stands for its builders. */
export function buildersCalled({ builders }: Farm, name: string): string[] {
  const names = buildersNamed(builders, name);
  if (names.length === 0) throw missingEntry('builder', name, builders.keys());
  return names;
}

/** The builders that match both the `builder` and the `category` query parameters of a request. */
export function buildersIn(context: Context, farm: Farm): BuilderDefinition[] {
  const names = allOf(context, 'builder')?.flatMap((name) => buildersCalled(farm, name));
  const categories: (string | null)[] | undefined = allOf(context, 'category');
  return [...farm.builders.values()].filter(
    ({ name, category }) => (names?.includes(name) ?? true) && (categories?.includes(category) ?? true),
  );
}
