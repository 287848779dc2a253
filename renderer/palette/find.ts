import type { Entry } from './entry.ts';

/** The most entries shown of one group, so that every group stays in sight. */
const MOST_IN_A_GROUP = 15;

type Named = Pick<Entry, 'group' | 'name' | 'acts'>;

/** Lower is better. A command leads only if its verb was typed, so that part of a builder's name never forces it. */
function rank({ name, acts = false }: Named, words: string[]): number {
  const [text, lower] = [words.join(' '), name.toLowerCase()];
  if (lower === text) return 0;
  if (!acts) return lower.startsWith(text) ? 1 : 3;
  return lower.startsWith(words[0] ?? '') ? 2 : 4;
}

/** The entries whose names hold every word typed, by group, with the best match first. */
export function findEntries<Found extends Named>(
  entries: Found[],
  typed: string,
): [group: string, entries: Found[]][] {
  const words = typed.toLowerCase().match(/\S+/g) ?? [];
  const found = entries.filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)));
  if (words.length > 0) found.sort((first, second) => rank(first, words) - rank(second, words));
  return byGroup(found);
}

export function byGroup<Found extends Named>(found: Found[]): [group: string, entries: Found[]][] {
  return [...new Set(found.map(({ group }) => group))].map((group) => [
    group,
    found.filter((entry) => entry.group === group).slice(0, MOST_IN_A_GROUP),
  ]);
}
