import { collectGarbage } from '../../concurrency/collect-garbage.ts';
import { YamlSource } from './yaml-source.ts';

/** The parsed value and errors of a text, without the syntax tree that gives positions. */
type Content = Pick<YamlSource, 'text' | 'value' | 'syntaxErrors' | 'isReadable'>;

const KEPT_MS = 2000;
/** A text this long is parsed in the background thread, where a pause holds nothing up. */
const LARGE_LENGTH = 256 * 1024;
/** The syntax tree of a text this long takes 30 MiB or more. */
const HUGE_LENGTH = 1024 ** 2;

let latest: Content | undefined;
let expiry: NodeJS.Timeout | undefined;

/** Parses a `farm.yaml`. The stages of a load or an edit often parse the same text, so the latest result is cached. */
export function sourceOf(text: string): YamlSource {
  if (latest instanceof YamlSource && latest.text === text) return keep(latest);
  // The old result is dropped before parsing, since a parsed file takes thirty times the memory of its text.
  latest = undefined;
  if (text.length > LARGE_LENGTH) collectGarbage();
  return keep(new YamlSource('farm.yaml', text));
}

export function contentOf(text: string): Content {
  return latest?.text === text ? keep(latest) : sourceOf(text);
}

/** Frees the syntax tree of a huge text, so that it is not held while the main thread builds a farm from the content. */
export function dropHugeTree(): void {
  if (!(latest instanceof YamlSource) || latest.text.length <= HUGE_LENGTH) return;
  const { text, value, syntaxErrors, isReadable } = latest;
  latest = { text, value, syntaxErrors, isReadable };
  collectGarbage();
}

function keep<Kept extends Content>(content: Kept): Kept {
  latest = content;
  clearTimeout(expiry);
  expiry = setTimeout(() => (latest = undefined), KEPT_MS).unref();
  return content;
}
