import type { Timeline } from './use-timeline.ts';

type Build = Timeline['builds'][number];

/** What one card shows: a build, or the builds that a folded matrix made for one build set. */
export interface Card {
  /** The name of its builder, or of its matrix. */
  column: string;
  isMatrix: boolean;
  /** The first to start. */
  build: Build;
  /** In the order of their starts. */
  builds: Build[];
}

/** `matrices` gives the matrix of each builder that is folded into one. */
export function cardsOf(builds: Build[], matrices: ReadonlyMap<string, string>): Card[] {
  const cards = new Map<string, Card>();
  for (const build of builds.toSorted((a, b) => Date.parse(a.startedAt) - Date.parse(b.startedAt))) {
    const matrix = matrices.get(build.builder);
    const key = matrix === undefined ? `${build.builder} #${build.number}` : `${matrix} in ${build.buildset}`;
    const card = cards.get(key);
    if (card) card.builds.push(build);
    else cards.set(key, { column: matrix ?? build.builder, isMatrix: !!matrix, build, builds: [build] });
  }
  return [...cards.values()];
}

/** Leaves out a build that another of its builder has replaced, as after a retry. */
export function latestOf({ builds }: Card): Build[] {
  return [...new Map(builds.map((build) => [build.builder, build])).values()];
}

/** Null while any of its builds runs. */
export function endOf({ builds }: Card): string | null {
  const ends = builds.map(({ finishedAt }) => finishedAt);
  return ends.includes(null) ? null : (ends.sort().at(-1) ?? null);
}
