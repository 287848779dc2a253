import prettyBytes from 'pretty-bytes';

const SIZE = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(i?b?)|b)?$/;

/** `kB` counts in thousands. `KiB`, and a bare `K` as in `du`, count in 1024s. */
export function parseSize(text: string): number | undefined {
  const [, amount, prefix, unit] = SIZE.exec(text.trim().toLowerCase()) ?? [];
  if (amount === undefined) return undefined;
  return Math.round(Number(amount) * (unit === 'b' ? 1000 : 1024) ** ' kmgt'.indexOf(prefix ?? ' '));
}

/** A size to three digits, in the largest binary unit that it fills, such as `1.5 MiB`. */
export function sizeInWords(bytes: number): string {
  return prettyBytes(bytes, { binary: true });
}
