import { collectGarbage } from '../../concurrency/collect-garbage.ts';
import { YamlSource } from './yaml-source.ts';

const KEPT_MS = 2000;
/** A text this long is parsed in the background thread, where a pause holds nothing up. */
const LARGE_LENGTH = 256 * 1024;

let latest: YamlSource | undefined;
let expiry: NodeJS.Timeout | undefined;

/** Parses a `farm.yaml`. The stages of a load or an edit often parse the same text, so the latest result is cached. */
export function sourceOf(text: string): YamlSource {
  // Dropped first, since a parsed file takes thirty times the memory of its text.
  if (latest?.text !== text) latest = undefined;
  if (!latest && text.length > LARGE_LENGTH) collectGarbage();
  latest ??= new YamlSource('farm.yaml', text);
  clearTimeout(expiry);
  expiry = setTimeout(() => (latest = undefined), KEPT_MS).unref();
  return latest;
}
