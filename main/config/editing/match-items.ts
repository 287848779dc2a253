import { isDeepStrictEqual } from 'node:util';
import { isMapping } from '../reading/schema-walk.ts';

/** Comparing every item with every other would take the square of a long list's length. */
const MAX_COMPARISONS = 100_000;

/**
 * For each item of a changed list, the index of the item that it was, or undefined for a new one.
 * That is how a step keeps its comments when it is moved and edited in one save.
 */
export function matchItems(before: readonly unknown[], after: readonly unknown[]): (number | undefined)[] {
  const candidates = after.flatMap((item, to) =>
    placesNear(to, before.length, after.length)
      .map((from) => ({ from, to, likeness: likenessOf(before[from], item) }))
      .filter(({ from, likeness }) => likeness > 0 || from === to),
  );
  candidates.sort((a, b) => b.likeness - a.likeness || Math.abs(a.from - a.to) - Math.abs(b.from - b.to));

  const origins: (number | undefined)[] = after.map(() => undefined);
  const taken = new Set<number>();
  for (const { from, to } of candidates) {
    if (taken.has(from) || origins[to] !== undefined) continue;
    origins[to] = from;
    taken.add(from);
  }
  return origins;
}

/** The indexes that an item may have had: near its own, counted from either end. In a short list, all of them. */
function placesNear(to: number, lengthBefore: number, lengthAfter: number): number[] {
  const reach = Math.min(Math.ceil(MAX_COMPARISONS / lengthAfter / 2), Math.max(lengthBefore, lengthAfter));
  const around = (place: number): number[] =>
    Array.from({ length: 2 * reach + 1 }, (_, at) => place - reach + at);
  const places = new Set([...around(to), ...around(to + lengthBefore - lengthAfter)]);
  return [...places].filter((place) => place >= 0 && place < lengthBefore).sort((a, b) => a - b);
}

/** How alike two items are, from 0 for nothing in common to 1 for equal. */
function likenessOf(a: unknown, b: unknown): number {
  if (isDeepStrictEqual(a, b)) return 1;
  if (!isMapping(a) || !isMapping(b)) return 0;
  const keys = [...new Set([...Object.keys(a), ...Object.keys(b)])];
  return keys.filter((key) => isDeepStrictEqual(a[key], b[key])).length / keys.length;
}
