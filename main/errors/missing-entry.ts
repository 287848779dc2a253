import { absenceOf, suggest } from './nearest-name.ts';
import { UserError } from './user-error.ts';

/**
 * The configuration in use lacks a builder, a worker or another entry of `farm.yaml`. The entry may still be in a file
 * that could not be applied, so the API replaces `advice` with that explanation when it holds.
 */
export class MissingEntry extends UserError {
  constructor(
    readonly statement: string,
    readonly advice = '',
    kind: UserError['kind'] = 'missing',
  ) {
    super(kind, `${statement} ${advice}`.trimEnd());
  }
}

export function missingEntry(noun: string, typed: string, valid: Iterable<string>): MissingEntry {
  return new MissingEntry(absenceOf(noun, typed), suggest(typed, valid));
}
