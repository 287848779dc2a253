import { noSuch } from '../../errors/nearest-name.ts';
import { type Combination, expandMatrix, type MatrixCell } from '../../model/matrix.ts';
import { matrix } from '../schema/matrix.ts';
import type { Path } from '../yaml/yaml-source.ts';
import { Reader } from './reader.ts';
import { isMapping } from './schema-walk.ts';

type Lists = Readonly<Record<string, readonly (string | Combination)[] | undefined>>;

const MAX_BUILDERS = 1000;
const MAX_AXES = 32;
/** Each value of `include` and `exclude` is compared with each combination. */
const MAX_ENTRY_VALUES = 2000;

/** The builders of a matrix, or none if it has an error. `lists` is `written` as the schema parsed it. */
export function readMatrix(reader: Reader, path: Path, written: unknown, lists: Lists = {}): MatrixCell[] {
  const fail = (message: string, ...inside: Path): MatrixCell[] => {
    reader.report([...path, ...inside], message);
    return [];
  };
  // The parsed mapping has the schema's keys first, and names follow the order in the file.
  const axes = new Map(
    Object.keys(isMapping(written) ? written : {}).flatMap((key) => {
      const values = lists[key]?.filter((item) => typeof item === 'string') ?? [];
      return values.length > 0 ? [[key, values] as const] : [];
    }),
  );
  const [exclude = [], include = []] = [lists.exclude, lists.include].map((items) =>
    items?.filter((item) => typeof item !== 'string'),
  );

  if (axes.size > MAX_AXES)
    return fail(`it has ${axes.size} axes, and the limit is ${MAX_AXES}. Make some of them properties`);
  const tooMany = (count: number): MatrixCell[] =>
    fail(`it gives ${count} builders, and the limit is ${MAX_BUILDERS}. Split it`);
  const product = [...axes.values()].reduce((count, { length }) => count * length, 1);
  if (product > MAX_BUILDERS) return tooMany(product);
  if ([...exclude, ...include].flatMap((entry) => Object.keys(entry)).length > MAX_ENTRY_VALUES)
    return fail(
      `its "include" and "exclude" have more than the limit of ${MAX_ENTRY_VALUES} values. Split it`,
    );
  for (const [list, entries] of Object.entries({ exclude, include })) {
    const empty = entries.findIndex((entry) => Object.keys(entry).length === 0);
    if (empty >= 0) return fail('this entry is empty. Give it values, or remove it', list, empty);
  }
  for (const [index, entry] of exclude.entries()) {
    const unknown = Object.keys(entry).find((key) => !axes.has(key));
    if (unknown !== undefined)
      return fail(noSuch('axis', unknown, [...axes.keys()]), 'exclude', index, unknown);
  }

  const cells = expandMatrix({ axes, exclude, include });
  if (cells.length === 0) return fail('this leaves no builder. Remove an entry', 'exclude');
  return cells.length > MAX_BUILDERS ? tooMany(cells.length) : cells;
}

export function nameOfCell(entry: string, { suffixes }: MatrixCell): string {
  return [entry, ...suffixes.map((value) => value.replace(/[^\p{L}\p{N}_.+@-]+/gu, '_'))].join('-');
}

/** The names of the builders of an entry's matrix, if it has one. What the entry refers to need not exist. */
export function matrixBuilders(name: string, value: unknown): string[] {
  if (!isMapping(value) || !value.matrix) return [];
  const reader = new Reader();
  const lists = reader.read(matrix, value.matrix, []);
  const cells = lists ? readMatrix(reader, [], value.matrix, lists) : [];
  return cells.map((cell) => nameOfCell(name, cell)).filter((builder) => builder !== name);
}
