/** Matches one item and its separator. An item is either quoted, with any inner quote doubled, or plain text. */
const ITEM = /\s*(?:"((?:[^"\n]|"")*)"|'([^'\n]*)'|(.*?))[^\S\n]*(?:,(?=\s|$)|\n|$)/gy;

/**
 * The values of a list as people type it: on lines, or with a comma and a space between them, and perhaps in YAML's
 * brackets. A comma with no space after it is text, as in `-Wl,-z` and `*.{c,h}`.
 */
export function splitList(text: string): string[] {
  const inner = /^\s*\[([^[\]]*,\s[^[\]]*)\]\s*$/.exec(text)?.[1] ?? text;
  return [...inner.matchAll(ITEM)].flatMap(
    ([, double, single, plain]) => double?.replaceAll('""', '"') ?? single ?? (plain || []),
  );
}

/** One value on each line, in quotes only where `splitList` needs them. */
export function joinList(values: readonly string[]): string {
  const isPlain = (value: string): boolean => !/^[\s"']|\s$|,(\s|$)/.test(value);
  return values.map((value) => (isPlain(value) ? value : `"${value.replaceAll('"', '""')}"`)).join('\n');
}
