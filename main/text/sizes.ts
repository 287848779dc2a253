const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
const SIZE = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(i?b?)|b)?$/;

/** `kB` counts in thousands. `KiB`, and a bare `K` as in `du`, count in 1024s. */
export function parseSize(text: string): number | undefined {
  const [, amount, prefix, unit] = SIZE.exec(text.trim().toLowerCase()) ?? [];
  if (amount === undefined) return undefined;
  return Math.round(Number(amount) * (unit === 'b' ? 1000 : 1024) ** ' kmgt'.indexOf(prefix ?? ' '));
}

export function sizeInWords(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), UNITS.length - 1);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${UNITS[power] ?? ''}`;
}
