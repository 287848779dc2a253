import type { AnyUrlInput, Route } from '../../main/contract/types.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';

// The paths of screens, which also name their subjects in the query cache.

type Collection = 'builders' | 'repositories' | 'workers';

export function namedPath(collection: Collection, name: string): string {
  return `/${collection}/${encodeURIComponent(name)}`;
}

export function buildPath({ builder, number }: BuildReference): string {
  return `${namedPath('builders', builder)}/builds/${number}`;
}

export function commitPath(repository: string, revision: string): string {
  return `${namedPath('repositories', repository)}/commits/${encodeURIComponent(revision)}`;
}

export function trendsPath(builder: string): string {
  return `${namedPath('builders', builder)}/trends`;
}

export function buildsetPath(id: number): string {
  return `/buildsets/${id}`;
}

export function logPath(build: BuildReference, step: string, log: string): string {
  return `${buildPath(build)}/steps/${encodeURIComponent(step)}/logs/${encodeURIComponent(log)}`;
}

/** Adds the parameters that have a value, and repeats one that has a list. */
export function withQuery(path: string, query: AnyUrlInput['query'] = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    [value ?? []].flat().flatMap((each) => (each === '' ? [] : [[name, String(each)]])),
  );
  return given.length > 0 ? `${path}${path.includes('?') ? '&' : '?'}${new URLSearchParams(given)}` : path;
}

/** The path and query of an API route. A placeholder with a pattern, as in `:path{.+}`, keeps its slashes. */
export function routePath(route: Route, input: object = {}): string {
  const { params = {}, query }: AnyUrlInput = input;
  const path = route
    .slice(route.indexOf('/'))
    .replace(/:(\w+)(\{.*?\})?/g, (_, name: string, pattern?: string) => {
      const segment = encodeURIComponent(params[name] ?? '');
      return pattern ? segment.replaceAll('%2F', '/') : segment;
    });
  return withQuery(path, query);
}

/** The `params` of the routes of a build. */
export function buildParams({ builder, number }: BuildReference): { name: string; number: number } {
  return { name: builder, number };
}

/** The query for a route whose answer holds changes. A commit may have many thousand files. */
export const BRIEF_CHANGES = { files: 10, changes: 10, comments: 1000 };

/** The router applies `decodeURI`, which leaves exactly these escapes behind. */
const RESERVED_ESCAPE = /%(?:2[346BCF]|3[ABDF]|40)/gi;

export function decodeName(routeParameter: string): string {
  return routeParameter.replace(RESERVED_ESCAPE, (escape) => decodeURIComponent(escape));
}
