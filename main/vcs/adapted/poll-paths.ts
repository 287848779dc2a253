import type { LoggedChange, PollResult } from './adapter.ts';
import type { Splitter } from './split-file.ts';

export interface PathsPosition {
  readonly revision: number;
  readonly branches: readonly string[];
}

export interface NumberedCommit extends Pick<LoggedChange, 'who' | 'comments' | 'committedAt'> {
  readonly number: number;
  /** The changed paths, relative to the repository's base. A folder ends in "/". */
  readonly paths: readonly { path: string; isDeleted: boolean }[];
}

interface Depot {
  readonly latest: number;
  readonly split: Splitter;
  /** Paths that may be branches, each ending in "/". */
  folders(): Promise<string[]>;
  /** Every commit after `earlier` up to `latest`, oldest first. */
  commitsAfter(earlier: number): AsyncIterable<NumberedCommit>;
}

/** Polls a system that numbers the commits of all its branches, which are folders. */
export async function pollPaths(
  before: PathsPosition | null,
  depot: Depot,
): Promise<PollResult<PathsPosition>> {
  const { latest, split } = depot;
  const branches = new Set(
    before?.branches ?? (await split(await depot.folders())).flatMap((place) => place?.branch ?? []),
  );
  const changes: LoggedChange[] = [];
  for await (const commit of before && before.revision < latest ? depot.commitsAfter(before.revision) : []) {
    const { number, paths, ...facts } = commit;
    const found = await split(paths.map(({ path }) => path));
    const places = paths.flatMap(({ isDeleted }, index) => {
      const place = found[index];
      return place ? { ...place, isDeleted } : [];
    });
    for (const [branch, touched] of Map.groupBy(places, (place) => place.branch)) {
      const isGone = touched.some(({ file, isDeleted }) => file === '' && isDeleted);
      if (branch !== null) branches[isGone ? 'delete' : 'add'](branch);
      const files = touched.map(({ file }) => file.replace(/\/$/, '')).filter(Boolean);
      if (!isGone) changes.push({ ...facts, revision: String(number), branch, files });
    }
  }
  const warning =
    before && before.revision > latest
      ? `The repository went back from revision ${before.revision} to ${latest}. Changes are counted from there.`
      : undefined;
  return {
    position: { revision: latest, branches: [...branches] },
    changes,
    branches: [...branches],
    warning,
  };
}
