import type { AnyUrlInput } from '../contract/types.ts';

/** Fills in the placeholders of a route's path, such as `:name`, and adds the query parameters that have a value. */
export function fillPath(path: string, { params, query = {} }: AnyUrlInput): string {
  const filled = params
    ? path.replace(/:(\w+)(?:\{.*?\})?/g, (_, name: string) => encodeURIComponent(params[name] ?? ''))
    : path;
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query))
    for (const each of [value ?? []].flat()) search.append(name, String(each));
  const text = search.toString();
  return text ? `${filled}?${text}` : filled;
}
