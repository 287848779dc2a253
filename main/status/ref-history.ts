import type { HistoryEntry, RefName } from '../store/status/refs.ts';
import type { PlacedVerdict } from '../store/status/verdicts.ts';
import type { Store } from '../store/store.ts';

export type HistoryTables = Pick<Store, 'refs' | 'verdicts'>;

/** The names that count as the default branch when no poll has named one, as when changes are only sent in. */
const USUAL_DEFAULTS = ['main', 'master', 'trunk'];

/** The ref that a build, a set or a change names. No branch means the default one. */
export function refOf(
  { refs }: Pick<Store, 'refs'>,
  source: { readonly repository: string | null; readonly branch: string | null },
): RefName {
  const repository = source.repository ?? '';
  return { repository, name: source.branch ?? refs.defaultBranch(repository) ?? '' };
}

/** The refs whose builds count as builds of a repository's default branch. */
export function defaultRefsOf({ refs }: Pick<Store, 'refs'>, repository: string): RefName[] {
  const known = refs.defaultBranch(repository);
  const names = known === undefined ? new Set([...USUAL_DEFAULTS, ...refs.defaultBranches()]) : [known];
  return [...names, ''].map((name) => ({ repository, name }));
}

export function headOf({ refs }: Pick<Store, 'refs'>, name: RefName): HistoryEntry | undefined {
  const ref = refs.find(name);
  return ref && refs.entry(ref.head);
}

/** The newest entry of each segment of a history, from its head back. */
export function* segmentsOf(
  { refs }: Pick<Store, 'refs'>,
  head: HistoryEntry | undefined,
): Generator<HistoryEntry> {
  for (let end = head; end; end = end.base === null ? undefined : refs.entry(end.base)) yield end;
}

/** Whether an entry is in the history that these segments make up. */
export function isWithin(segments: readonly HistoryEntry[], { segment, id }: HistoryEntry): boolean {
  return segments.some((end) => end.segment === segment && id <= end.id);
}

/** A builder's latest verdict on the nearest commit that has a verdict, searching back from `head`. */
export function nearestVerdict(
  store: HistoryTables,
  builder: string,
  head: HistoryEntry | undefined,
): PlacedVerdict | undefined {
  for (const end of segmentsOf(store, head)) {
    const verdict = store.verdicts.nearest(builder, end);
    if (verdict) return verdict;
  }
  return undefined;
}

/** The `nearestVerdict` of every builder. */
export function nearestVerdicts(store: HistoryTables, head: HistoryEntry | undefined): PlacedVerdict[] {
  const found: PlacedVerdict[] = [];
  for (const end of segmentsOf(store, head)) {
    const builders = found.map(({ builder }) => builder);
    found.push(...store.verdicts.nearestOfEach(end, builders));
  }
  return found;
}

/** Whether a verdict or a request for a ref is about the commit of an entry with the same revision. */
export function isAbout(asked: { ref: string; countsForBranches: number }, entry: HistoryEntry): boolean {
  return entry.ref === asked.ref || (entry.isShared === 1 && asked.countsForBranches === 1);
}
