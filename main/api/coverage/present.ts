import { Readable } from 'node:stream';
import { coverageOfDiff } from '../../coverage/changed-lines.ts';
import { type LineCoverage, totalOf } from '../../coverage/line-coverage.ts';
import { unpack } from '../../coverage/packing.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Patch } from '../../model/source/patch.ts';
import type { CoverageView } from '../../model/views/results/coverage.ts';
import type { EarlierBuildsStore } from '../../problems/earlier-builds.ts';
import type { Repository } from '../../sdk/repository.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { Store } from '../../store/store.ts';
import { baselineOf } from './baseline.ts';

export type CoverageStore = EarlierBuildsStore & Pick<Store, 'buildsets' | 'coverage' | 'patches' | 'trends'>;

interface Diff {
  readonly since: string | null;
  readonly bytes: AsyncIterable<Buffer>;
}

export async function presentCoverage(
  store: CoverageStore,
  repository: Repository | undefined,
  build: Build,
  withHunks: boolean,
): Promise<CoverageView> {
  const patchId = store.buildsets.get(build.buildset).patch;
  const patch = patchId === null ? undefined : store.patches.get(patchId);
  const before = baselineOf(store, build, patch?.base);
  const coverage = await unpack(store.coverage.find(build.id));
  const files = await coverage.countByFile();
  const diff = patch ? diffOfTry(patch) : diffOfCommit(repository, build, before?.revision ?? null);
  return {
    ...totalOf(files),
    baseline: before
      ? {
          number: before.number,
          revision: before.revision,
          lines: before.coverableLines,
          covered: before.coveredLines,
        }
      : null,
    changed: diff ? await changedIn(diff, coverage, withHunks) : null,
    files,
    fileCount: files.length,
  };
}

function diffOfTry({ base, data }: Patch): Diff {
  return { since: base, bytes: Readable.from([data]) };
}

/** The diff starts at the baseline's commit, so that it covers all the commits of a push or a pull request. */
function diffOfCommit(
  repository: Repository | undefined,
  { revision }: Build,
  since: string | null,
): Diff | undefined {
  const bytes = revision === null ? undefined : repository?.diff?.(revision, since ?? undefined);
  return bytes && { since, bytes };
}

async function changedIn(
  { since, bytes }: Diff,
  coverage: LineCoverage,
  withHunks: boolean,
): Promise<CoverageView['changed']> {
  try {
    return { since, ...(await coverageOfDiff(bytes, coverage, withHunks)) };
  } catch (error) {
    // The commit may be gone from the repository, and the rest of the answer still holds.
    if (error instanceof UserError) return null;
    throw error;
  }
}
