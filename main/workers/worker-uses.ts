import { listedWorkers } from '../config/editing/worker-lists.ts';
import type { BuilderDefinition, Farm } from '../model/farm.ts';
import type { ConfigOutline } from '../model/views/farm/config.ts';
import type { WorkerList, WorkerUsesView } from '../model/views/workers/worker-use.ts';
import type { WorkerLabels } from './worker-labels.ts';

/** What uses a worker, and what could. `farm` has the pipelines' builders too. */
export function usesOf(
  worker: string,
  { entries }: ConfigOutline,
  farm: Pick<Farm, 'builders'>,
  labels: Pick<WorkerLabels, 'fits'>,
): WorkerUsesView {
  const builders = [...farm.builders.values()];
  const byEntry = Map.groupBy(builders, ({ group, name }) => group ?? name);
  const lackedBy = ({ requires = [] }: BuilderDefinition): string[] =>
    requires.filter((label) => !labels.fits(worker, [label]));

  const lists = entries.flatMap(({ section, name, value }): WorkerList[] => {
    if (name === null || (section !== 'builders' && section !== 'repositories')) return [];
    const workers = listedWorkers(section, value);
    const lacks = section === 'builders' ? (byEntry.get(name) ?? []).map(lackedBy) : [];
    // A worker is of use to a matrix if it can run any of the matrix's builders.
    return workers
      ? [{ section, name, workers, lacks: lacks.sort((a, b) => a.length - b.length)[0] ?? [] }]
      : [];
  });
  const hasNoOther = ({ workers, requires }: BuilderDefinition): boolean =>
    workers.includes(worker) && workers.every((each) => labels.fits(each, requires) === (each === worker));
  return {
    namedBy: entries.find(({ section, name }) => section === 'workers' && name === worker)?.usedBy ?? [],
    onlyWorkerOf: builders.filter(hasNoOther).map(({ name }) => name),
    lists,
  };
}
