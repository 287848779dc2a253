import { distance } from 'fastest-levenshtein';
import { clip } from '../text/clip.ts';

const LISTED_NAMES = 8;
/** Longer than any name. Comparing or repeating more of what was typed would only cost time. */
const LONGEST_TYPED = 200;

/** A sentence that helps with a mistyped name: the nearest valid one, or else the choices. */
export function suggest(typed: string, valid: Iterable<string>): string {
  const names = [...valid];
  const wanted = clip(typed, LONGEST_TYPED).toLowerCase();
  const nearest = names
    .map((name) => ({ name, edits: distance(wanted, name.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits)[0];
  if (!nearest) return 'There are none yet.';
  if (nearest.edits <= Math.max(2, wanted.length / 3)) return `Did you mean "${nearest.name}"?`;
  const rest = names.length > LISTED_NAMES ? ` and ${names.length - LISTED_NAMES} more` : '';
  return `Choose from ${names.slice(0, LISTED_NAMES).join(', ')}${rest}.`;
}

export function noSuch(noun: string, typed: string, valid: Iterable<string>): string {
  return `${absenceOf(noun, typed)} ${suggest(typed, valid)}`;
}

export function absenceOf(noun: string, typed: string): string {
  return `there is no ${noun} ${JSON.stringify(clip(typed, LONGEST_TYPED))}.`;
}
