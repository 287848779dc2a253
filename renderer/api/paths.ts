import type { BuildReference } from '../../main/model/views/fields.ts';

// A builder, a build and a build set have the same path as a screen and in the API.

type Collection = 'builders' | 'locks' | 'reporters' | 'repositories' | 'users' | 'workers';

export function namedPath(collection: Collection, name: string): string {
  return `/${collection}/${encodeURIComponent(name)}`;
}

export function buildPath({ builder, number }: BuildReference): string {
  return `${namedPath('builders', builder)}/builds/${number}`;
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
export function withQuery(
  path: string,
  parameters: Record<string, string | number | string[] | null | undefined>,
): string {
  const given = Object.entries(parameters).flatMap(([name, value]) =>
    [value].flat().flatMap((each) => (each ? [[name, String(each)]] : [])),
  );
  return given.length > 0 ? `${path}${path.includes('?') ? '&' : '?'}${new URLSearchParams(given)}` : path;
}

const BRIEF_CHANGES = 'files=10&changes=10&comments=1000';

/** For a path, or a query alone, whose answer holds changes. A commit may have many thousand files. */
export function withBriefChanges(path = ''): string {
  return `${path}${path.includes('?') ? '&' : '?'}${BRIEF_CHANGES}`;
}

/** The router applies `decodeURI`, which leaves exactly these escapes behind. */
const RESERVED_ESCAPE = /%(?:2[346BCF]|3[ABDF]|40)/gi;

export function decodeName(routeParameter: string): string {
  return routeParameter.replace(RESERVED_ESCAPE, (escape) => decodeURIComponent(escape));
}
