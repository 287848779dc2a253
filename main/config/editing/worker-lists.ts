import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../../errors/user-error.ts';
import type { WorkerList } from '../../model/views/workers/worker-use.ts';
import type { Path } from '../yaml/yaml-source.ts';
import { cannotEdit, setValue, valueOf } from './edit.ts';
import { valueAt, withValue } from './values.ts';

export type ListPlace = Pick<WorkerList, 'section' | 'name'>;

const PATHS: Record<ListPlace['section'], Path> = {
  builders: ['workers'],
  repositories: ['pipeline', 'workers'],
};

/** The workers that an entry lists. Undefined if it takes any, or if its matrix chooses them. */
export function listedWorkers(section: ListPlace['section'], entry: unknown): string[] | undefined {
  const listed = valueAt(entry, PATHS[section]) ?? undefined;
  if (listed === undefined || valueAt(entry, ['matrix', 'worker'])) return undefined;
  return [listed].flat().map(String);
}

/** Adds a worker to the lists of some entries, and changes no other entry. */
export function addToWorkerLists(text: string, worker: string, places: readonly ListPlace[]): string {
  const file = valueOf(text);
  let wanted = file;
  for (const { section, name } of places) {
    const path = [section, name, ...PATHS[section]];
    const listed = listedWorkers(section, valueAt(wanted, [section, name]));
    if (!listed) throw new UserError('conflict', `"${name}" has no list of workers to add to.`);
    if (!listed.includes(worker)) wanted = withValue(wanted, path, [valueAt(wanted, path), worker].flat());
  }
  // A whole section is set at once, since its entries may share one list through an anchor.
  let edited = text;
  for (const section of new Set(places.map((place) => place.section)))
    edited = setValue(edited, [section], valueAt(wanted, [section])).text;
  if (!isDeepStrictEqual(valueOf(edited), wanted)) throw cannotEdit(['workers']);
  return edited;
}
