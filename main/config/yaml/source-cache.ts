import { YamlSource } from './yaml-source.ts';

const KEPT_MS = 2000;

let latest: YamlSource | undefined;
let expiry: NodeJS.Timeout | undefined;

/** Parses a `farm.yaml`. The stages of a load or an edit often parse the same text, so the latest result is cached. */
export function sourceOf(text: string): YamlSource {
  // Dropped first, since a parsed file takes thirty times the memory of its text.
  if (latest?.text !== text) latest = undefined;
  latest ??= new YamlSource('farm.yaml', text);
  clearTimeout(expiry);
  expiry = setTimeout(() => (latest = undefined), KEPT_MS).unref();
  return latest;
}
