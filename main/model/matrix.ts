/** A value for each of some axes or properties. */
export type Combination = Readonly<Record<string, string>>;

interface Matrix {
  readonly axes: ReadonlyMap<string, readonly string[]>;
  readonly exclude: readonly Combination[];
  readonly include: readonly Combination[];
}

/** One builder of a matrix. */
export interface MatrixCell {
  readonly values: Combination;
  /** The values that tell it from the others, in the order of the axes. */
  readonly suffixes: readonly string[];
}

/**
 * The combinations of the axes, less those that match an entry of `exclude`. An entry of `include` adds its other
 * values to each of those that it matches, and is a new combination if it matches none.
 */
export function expandMatrix({ axes, exclude, include }: Matrix): MatrixCell[] {
  if (axes.size === 0 && include.length === 0) return [{ values: {}, suffixes: [] }];
  const matcherOf = (entry: Combination): ((values: Combination) => boolean) => {
    const onAxes = Object.entries(entry).filter(([key]) => axes.has(key));
    return (values) => onAxes.every(([axis, value]) => values[axis] === value);
  };
  const valuesOnAxes = (values: Combination): string[] =>
    [...axes.keys()].flatMap((axis) => values[axis] ?? []);

  const excluded = exclude.map(matcherOf);
  const kept = productOf(axes).filter((values) => !excluded.some((matches) => matches(values)));
  const added = include.filter((entry) => {
    const matching = kept.filter(matcherOf(entry));
    for (const values of matching) Object.assign(values, entry);
    return matching.length === 0;
  });

  const byAxes = Map.groupBy(added, (values) => valuesOnAxes(values).join('-'));
  return [
    ...kept.map((values) => ({ values, suffixes: valuesOnAxes(values) })),
    ...added.map((values) => {
      const onAxes = valuesOnAxes(values);
      const isDistinct = onAxes.length > 0 && byAxes.get(onAxes.join('-'))?.length === 1;
      const others = Object.entries(values).flatMap(([key, value]) => (axes.has(key) ? [] : value));
      return { values, suffixes: isDistinct ? onAxes : [...onAxes, ...others] };
    }),
  ];
}

function productOf(axes: Matrix['axes']): Record<string, string>[] {
  if (axes.size === 0) return [];
  return [...axes].reduce<Record<string, string>[]>(
    (combinations, [axis, values]) =>
      combinations.flatMap((combination) => values.map((value) => ({ ...combination, [axis]: value }))),
    [{}],
  );
}
