/** Splits the `args` of a Docker step as GitHub's runner does: at blanks, except within double quotes. */
export function splitArguments(text: string): string[] {
  const words = text.match(/(?:\\"|"(?:\\"|[^"])*"?|[^\s"])+/g) ?? [];
  return words.map((word) => word.replace(/\\"|"/g, (quote) => (quote === '"' ? '' : '"')));
}
