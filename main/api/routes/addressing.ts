import type { z } from 'zod';
import type { byBuild } from '../../contract/addressing.ts';
import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Farm } from '../../model/farm.ts';
import type { Build } from '../../store/builds.ts';
import type { Store } from '../../store/store.ts';

export const BUILD = '/builders/:name/builds/:number';

export function named<Entry>(noun: string, entries: ReadonlyMap<string, Entry>, name: string): Entry {
  return entries.get(name) ?? refuseMissing(noSuch(noun, name, entries.keys()));
}

/** A builder that has left farm.yaml keeps its history. */
export function presentOrPastBuilder(store: Pick<Store, 'names'>, { builders }: Farm, name: string): string {
  return store.names.hasBuilds(name) ? name : named('builder', builders, name).name;
}

export function buildAt(store: Pick<Store, 'builds'>, { name, number }: z.infer<typeof byBuild>): Build {
  return store.builds.find(name, number) ?? refuseMissing(`${JSON.stringify(name)} has no build ${number}.`);
}

export function refuseMissing(message: string): never {
  throw new UserError('missing', message);
}
