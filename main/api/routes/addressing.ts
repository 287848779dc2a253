import type { z } from 'zod';
import type { byBuild } from '../../contract/addressing.ts';
import { missingEntry } from '../../errors/missing-entry.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Farm } from '../../model/farm.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { Store } from '../../store/store.ts';

export const BUILD = '/builders/:name/builds/:number';

/** Looks up an entry of the configuration. */
export function named<Entry>(noun: string, entries: ReadonlyMap<string, Entry>, name: string): Entry {
  const entry = entries.get(name);
  if (entry === undefined) throw missingEntry(noun, name, entries.keys());
  return entry;
}

/** A builder that has left farm.yaml keeps its history. */
export function presentOrPastBuilder(store: Pick<Store, 'names'>, { builders }: Farm, name: string): string {
  return store.names.hasBuilds(name) ? name : named('builder', builders, name).name;
}

export function buildAt(store: Pick<Store, 'builds'>, { name, number }: z.infer<typeof byBuild>): Build {
  return store.builds.find(name, number) ?? throwMissing(`${JSON.stringify(name)} has no build ${number}.`);
}

/** Anything shorter than seven digits is taken as a revision number, as in Subversion. */
const ABBREVIATED_HASH = /^[\da-f]{7,39}$/;

/** The known commit that an abbreviated hash stands for. Any other revision is given back as it is. */
export function wholeRevision(store: Pick<Store, 'commits'>, repository: string, given: string): string {
  const found = ABBREVIATED_HASH.test(given) ? store.commits.startingWith(repository, given) : [];
  if (found.length < 2 || found.includes(given)) return found[0] ?? given;
  throw new UserError(
    'invalid',
    `Several commits of ${repository} begin with ${given}. Give more of the hash.`,
  );
}

export function throwMissing(message: string): never {
  throw new UserError('missing', message);
}
