import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Home } from '../files/home.ts';
import { policyOf } from '../model/policy.ts';
import type { Retention } from '../model/retention.ts';
import type { CleaningView } from '../model/views/farm/storage.ts';
import { verdictOfBuilder } from '../status/builder-status.ts';
import { pruneVerdicts } from '../status/prune-verdicts.ts';
import type { BuildSize, Held } from '../store/history.ts';
import type { Store } from '../store/store.ts';
import { Budget } from './budget.ts';
import { inSlices } from './slices.ts';

interface Deps {
  readonly store: Pick<Store, 'builds' | 'history' | 'artifacts' | 'refs' | 'verdicts'>;
  readonly home: Home;
  readonly signal: AbortSignal;
  /** Asked before each deletion, since schedulers go on meanwhile. */
  readonly held: () => Held;
}

type Pruned = Omit<CleaningView, 'workFolders'>;

const BUILDS_PER_SLICE = 20;

/** Deletes the builds, logs and artifacts that are past their limits, and what only they referred to. */
export async function pruneHistory(deps: Deps, retention: Retention, now: number): Promise<Pruned> {
  const { store, signal, held } = deps;
  const pruned = { builds: 0, logs: 0, artifacts: 0 };
  if (!retention.builds && !retention.logs && !retention.artifacts) return pruned;
  const budgets = {
    builds: new Budget(retention.builds, now),
    logs: new Budget(retention.logs, now),
    artifacts: new Budget(retention.artifacts, now),
  };
  // Sets and changes that have no build are kept for as long as the builds of their time.
  let horizon = Math.max(now - (retention.builds?.maxAge ?? Infinity) * 1000, 0);

  for await (const build of buildSizes(deps)) {
    const { id, builder, finishedAt, logs, artifacts } = build;
    const group = `${builder}/${policyOf(build).retentionGroup}`;
    const isPast = (kind: keyof Pruned, size: number): boolean =>
      budgets[kind].isExceededBy({ group, time: finishedAt, size });
    // Asked before each deletion, since a pin or a rebuild may come between any two.
    const mayGo = (): boolean => !isProtected(store, build);
    const isOld = isPast('builds', logs + (artifacts ?? 0));

    if (artifacts !== null && (isPast('artifacts', artifacts) || isOld) && mayGo()) {
      await deleteArtifacts(deps, id);
      pruned.artifacts += 1;
    }
    if (logs > 0 && (isPast('logs', logs) || isOld) && mayGo()) {
      await inSlices(store.history.deleteLogs(id), signal);
      pruned.logs += 1;
    }
    if (!isOld || !mayGo()) continue;
    await inSlices(store.history.deleteFindings(id), signal);
    if (!mayGo()) continue;
    store.history.deleteBuild(id);
    // A build may have finished while the clock was ahead.
    if (finishedAt <= now) horizon = Math.max(horizon, finishedAt);
    pruned.builds += 1;
  }
  if (horizon > 0) {
    await inSlices(store.history.deleteBuildsets(horizon, held), signal);
    await inSlices(pruneVerdicts(store), signal);
    await inSlices(store.history.deleteDefinitions(), signal);
    await inSlices(store.history.deleteChanges(horizon, held), signal);
    await inSlices(store.history.deleteRefHistory(horizon), signal);
    await inSlices(store.history.deleteProblems(horizon), signal);
  }
  await inSlices(store.history.shrink(), signal);
  return pruned;
}

async function* buildSizes({ store, signal }: Deps): AsyncGenerator<BuildSize> {
  for (let before: number | undefined = Number.MAX_SAFE_INTEGER; before !== undefined;) {
    const page = store.history.buildSizes({ before, limit: BUILDS_PER_SLICE });
    for (const build of page) {
      await nextTurn(undefined, { signal });
      yield build;
    }
    before = page.at(-1)?.id;
  }
}

function isProtected(store: Deps['store'], { id, builder }: BuildSize): boolean {
  const { builds, history } = store;
  // A builder's newest build is kept, since the next build's number is counted from it.
  const isNewest = builds.get(id).number + 1 === builds.nextNumber(builder);
  return (
    isNewest || builds.isPinned(id) || verdictOfBuilder(store, builder)?.build === id || history.isNeeded(id)
  );
}

/** Moves the files to the drafts folder first, which each new master empties, so that a crash leaks none. */
async function deleteArtifacts({ store, home }: Deps, build: number): Promise<void> {
  const folder = store.artifacts.folderOf(build);
  const discarded = join(home.drafts, randomUUID());
  if (existsSync(folder)) {
    mkdirSync(home.drafts, { recursive: true });
    renameSync(folder, discarded);
  }
  try {
    store.history.deleteArtifacts(build);
  } finally {
    await rm(discarded, { recursive: true, force: true });
  }
}
