import type { Farm } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import { isFailure, type Result } from '../model/result.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import type { Reuse } from '../store/queue/input-keys.ts';
import type { Verdict } from '../store/status/verdicts.ts';
import type { Store } from '../store/store.ts';
import { headOf, nearestVerdict } from './ref-history.ts';
import type { RefWriter } from './ref-writer.ts';
import { isVerdict } from './rules.ts';
import { type Subject, subjectOf } from './subject.ts';
import { namesUnknownSource, type SourceTables } from './unknown-source.ts';

interface Deps {
  readonly store: SourceTables & Pick<Store, 'requests' | 'steps' | 'verdicts'>;
  readonly writer: RefWriter;
  readonly farm: () => Farm;
}

type Given = Pick<Verdict, 'builder' | 'result' | 'buildset' | 'build' | 'sequence'>;

/** Records verdicts as builds, requests and build sets finish. Call it inside their transactions. */
export class VerdictRecorder {
  constructor(private readonly deps: Deps) {}

  /** Records a build's verdict, and stores its `previousResult` and `hasUnknownSource`. */
  onBuildFinished(build: Build, result: Result): void {
    const { store, farm } = this.deps;
    const { id, builder, buildset } = build;
    const subject = subjectOf(store, farm(), { ...build, isChosen: isChosen(store.buildsets.get(buildset)) });
    const hasUnknownSource =
      namesUnknownSource(store, build, subject.repository || null) &&
      store.steps.ofBuild(id).some(({ hasFailedCheckout }) => hasFailedCheckout);
    if (hasUnknownSource) {
      store.builds.update(build, { hasUnknownSource: 1 });
      return;
    }

    const ref = { repository: subject.repository, name: subject.ref };
    // The ref's last reported verdict is preferred, since after a force push it may no longer be in the ref's
    // history.
    const before =
      store.verdicts.lastNewestFor(builder, ref) ?? nearestVerdict(store, builder, headOf(store, ref));
    const given = { builder, result, buildset, build: id, sequence: id };
    const counts = policyOf(build).belongsToRef && isVerdict(result);
    const isOvertaken = counts && !this.record(subject, given, build.startedAt);
    const previousResult = before ? (isOvertaken ? result : before.result) : null;
    if (previousResult) store.builds.update(build, { previousResult });
  }

  /** A reused build's result is also a verdict on the commit for which it was reused. */
  onReused({ buildset, earlier: { id, builder, result }, ...source }: Reuse): void {
    if (result) this.recordWithoutBuild({ ...buildset, ...source }, { builder, result, build: id });
  }

  /** Records the verdicts of the set's requests that failed with no build. */
  onBuildsetFinished(buildset: Buildset): void {
    for (const { builder, build, mergedInto, result } of this.deps.store.requests.ofBuildset(buildset.id)) {
      if (build === null && mergedInto === null && result && isFailure(result))
        this.recordWithoutBuild(buildset, { builder, result, build: null });
    }
  }

  private recordWithoutBuild(buildset: Buildset, given: Omit<Given, 'buildset' | 'sequence'>): void {
    const { store, farm } = this.deps;
    if (!policyOf(buildset).belongsToRef) return;
    const subject = subjectOf(store, farm(), {
      ...buildset,
      builder: given.builder,
      isChosen: isChosen(buildset),
    });
    const sequence = store.verdicts.nextSequence();
    this.record(subject, { ...given, buildset: buildset.id, sequence }, buildset.submittedAt);
  }

  /** Returns true if the verdict is now the builder's current verdict on the ref. */
  private record(subject: Subject, given: Given, time: number): boolean {
    const { store, writer } = this.deps;
    const { repository, countsForBranches } = subject;
    const ref = { repository, name: subject.ref };
    const head = subject.isAboutHead ? writer.ensureHead(ref, subject.revision, time) : undefined;
    const revision = subject.revision ?? head?.revision ?? null;
    const verdict = store.verdicts.add({ ...given, repository, ref: ref.name, revision, countsForBranches });
    for (const entry of head ? [head] : subject.entries) store.verdicts.place(verdict, entry);
    const isNewest = nearestVerdict(store, given.builder, headOf(store, ref))?.id === verdict.id;
    if (isNewest) store.verdicts.markNewest(verdict);
    return isNewest;
  }
}

function isChosen({ exact, scheduler, revision }: Buildset): number {
  return Number(exact && scheduler === null && revision !== null);
}
