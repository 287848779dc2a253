/** The most entries shown of one group, so that every group stays in sight. */
const MOST_IN_A_GROUP = 15;

/** The entries whose names hold every word typed, by group. A name typed in full comes first. */
export function findEntries<Entry extends { group: string; name: string }>(
  entries: Entry[],
  typed: string,
): [group: string, entries: Entry[]][] {
  const text = typed.trim().toLowerCase();
  const words = text.split(/\s+/);
  const isExact = ({ name }: Entry): number => Number(name.toLowerCase() === text);
  const found = entries
    .filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)))
    .sort((first, second) => isExact(second) - isExact(first));
  return [...new Set(found.map(({ group }) => group))].map((group) => [
    group,
    found.filter((entry) => entry.group === group).slice(0, MOST_IN_A_GROUP),
  ]);
}
