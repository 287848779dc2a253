import { z } from 'zod';
import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Farm } from '../../model/farm.ts';
import type { Build } from '../../store/builds.ts';
import type { Store } from '../../store/store.ts';
import { positiveInteger } from '../paging.ts';

export const byName = z.object({ name: z.string() });
export const byId = z.object({ id: positiveInteger });
export const byBuild = byName.extend({ number: positiveInteger });

export const BUILD = '/builders/:name/builds/:number';

export const submitted = z.object({ buildset: z.int() }).meta({ id: 'Submitted' });

export const branchQuery = z.object({
  branch: z
    .string()
    .optional()
    .describe(
      'Only builds of this branch, or with `trunk` of the default one. It may be given several times.',
    ),
});

export function named<Entry>(noun: string, entries: ReadonlyMap<string, Entry>, name: string): Entry {
  return entries.get(name) ?? refuseMissing(noSuch(noun, name, entries.keys()));
}

/** A builder that has left farm.yaml keeps its history. */
export function presentOrPastBuilder(store: Store, { builders }: Farm, name: string): string {
  return store.names.hasBuilds(name) ? name : named('builder', builders, name).name;
}

export function buildAt(store: Store, { name, number }: z.infer<typeof byBuild>): Build {
  return store.builds.find(name, number) ?? refuseMissing(`${JSON.stringify(name)} has no build ${number}.`);
}

export function refuseMissing(message: string): never {
  throw new UserError('missing', message);
}
