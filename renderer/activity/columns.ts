import type { BuilderView } from '../../main/model/views/builds/builder.ts';

type Grouped = Pick<BuilderView, 'name' | 'group' | 'repositories'>;

/** One builder, or the builders of a folded matrix under its name. */
export interface BuilderColumn<Builder = BuilderView> {
  name: string;
  builders: [Builder, ...Builder[]];
  /** The matrix whose fold button this column shows. That is a folded matrix's column, or an unfolded one's first. */
  folds: string | null;
}

export interface RepositoryGroup<Builder = BuilderView> {
  /** Null for the builders that check nothing out. */
  repository: string | null;
  builders: Builder[];
}

/**
 * Groups builders by the first repository that each checks out, and puts those with none last. With fewer than
 * two repositories there is nothing to tell apart, and all stay in one group, in their order.
 */
export function groupByRepository<Builder extends Grouped>(builders: Builder[]): RepositoryGroup<Builder>[] {
  const names = [...new Set(builders.flatMap(({ repositories }) => repositories[0] ?? []))];
  if (names.length < 2) return [{ repository: names[0] ?? null, builders }];
  return [...names, null]
    .map((repository) => ({
      repository,
      builders: builders.filter(({ repositories }) => (repositories[0] ?? null) === repository),
    }))
    .filter((group) => group.builders.length > 0);
}

/** Gives each matrix one column, unless it is among `unfolded` or only one of its builders is there. */
export function foldMatrices<Builder extends Grouped>(
  builders: Builder[],
  unfolded: readonly string[],
): BuilderColumn<Builder>[] {
  const columns = new Map<string, BuilderColumn<Builder>['builders']>();
  for (const builder of builders) {
    const name = builder.group === null || unfolded.includes(builder.group) ? builder.name : builder.group;
    const members = columns.get(name);
    if (members) members.push(builder);
    else columns.set(name, [builder]);
  }
  const all = [...columns];
  return all.map(([name, members], index) => {
    const [{ group, name: builder }] = members;
    if (members.length > 1) return { name, builders: members, folds: group };
    const isFirstOfUnfolded = name === builder && all[index - 1]?.[1][0].group !== group;
    return { name: builder, builders: members, folds: isFirstOfUnfolded ? group : null };
  });
}

/** A builder's name without its matrix or repository, for places that already show that prefix. */
export function nameWithin(outer: string | null, name: string): string {
  const isInside = outer !== null && name.startsWith(outer) && /^[-/]./.test(name.slice(outer.length));
  return isInside ? name.slice(outer.length + 1) : name;
}
