import { readUnfinished, unfinished } from './unfinished.ts';
import type { Mapping } from './values.ts';

export interface MapRow {
  readonly key?: string;
  readonly value?: unknown;
}

export function rowsOf(mapping: Mapping): MapRow[] {
  return Object.entries(mapping).map(([key, value]) => ({ key: readUnfinished(key)?.typed ?? key, value }));
}

/** What keeps a row's name from being written, if anything. `taken` has the names of the fields beside the rows. */
export function errorInName(
  rows: readonly MapRow[],
  index: number,
  taken: readonly string[],
): string | undefined {
  const { key, value } = rows[index] ?? {};
  const [name, row] = [key?.trim(), `Row ${index + 1}`];
  if (!name) return value === undefined ? undefined : `${row} has no name. Give it one, or remove it.`;
  if (taken.includes(name)) return `${row} cannot be called "${name}", which has a field of its own.`;
  const isRepeated = rows.slice(0, index).some((earlier) => earlier.key?.trim() === name);
  return isRepeated ? `${row} repeats the name "${name}". Rename or remove it.` : undefined;
}

/** Only a row with nothing in it is left out. `blank` is the value of one that has only a name. */
export function mappingOf(rows: readonly MapRow[], blank: unknown, taken: readonly string[]): Mapping {
  return Object.fromEntries(
    rows.flatMap(({ key = '', value = blank }, index) => {
      const error = errorInName(rows, index, taken);
      const name = error ? unfinished(error, key) : key.trim();
      return name ? [[name, value]] : [];
    }),
  );
}

/** Where a value may be null, that word stands for it, as in YAML. The text is then written in quotes. */
export function readNullable(typed: unknown): unknown {
  return typed === 'null' ? null : typed === '"null"' ? 'null' : typed;
}

export function showNullable(value: unknown): unknown {
  return value === null ? 'null' : value === 'null' ? '"null"' : value;
}
