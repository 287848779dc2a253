import type { Logger } from 'pino';
import { buildLabel } from '../model/build-label.ts';
import { policyOf } from '../model/policy.ts';
import { headOf, nearestVerdict, refOf } from '../status/ref-history.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';
import type { Bisector } from './bisection/bisector.ts';
import { earlierBuilds, type EarlierBuildsStore } from './earlier-builds.ts';
import { Evidence, type Failure, keyOf } from './evidence.ts';
import { recordFlakes } from './flakes.ts';
import { onsetOf } from './onset.ts';
import { problemBranchOf } from './problem-branch.ts';

type Tables = EarlierBuildsStore &
  Pick<
    Store,
    'buildsets' | 'commitRanges' | 'findings' | 'flakes' | 'problems' | 'requests' | 'steps' | 'transaction'
  >;

/** The most open problems of one builder and branch. Further failures get their problems as these are resolved. */
const MAX_OPEN = 200;
const REPEATS_TO_COMPARE = 20;

/** Opens and resolves problems, as builds finish. */
export class ProblemTracker {
  constructor(
    private readonly store: Tables,
    private readonly log: Logger,
    private readonly bisector: Pick<Bisector, 'onBuildFinished' | 'onFailed' | 'wake'>,
  ) {}

  /** An error is only logged, since it must not keep the build from finishing. */
  onBuildFinished(build: Build): void {
    try {
      this.store.transaction(() => this.learnFrom(build));
    } catch (error) {
      this.log.error({ err: error }, `The problems of ${buildLabel(build)} could not be recorded`);
    }
  }

  /** An earlier build that answers for the newest commit of a branch, such as a revert, resolves its problems too. */
  onBuildsetFinished({ id, branch, rebuildOf }: Buildset): void {
    const { store } = this;
    if (rebuildOf !== null) return;
    for (const { builder, reusedFrom } of store.requests.ofBuildset(id)) {
      if (reusedFrom === null) continue;
      const earlier = store.builds.get(reusedFrom);
      const ref = refOf(store, { ...earlier, branch });
      if (nearestVerdict(store, builder, headOf(store, ref))?.buildset !== id) continue;
      const evidence = new Evidence(store, earlier);
      for (const problem of store.problems.openOn(builder, ref.name)) {
        const resolution = evidence.resolutionOf(problem);
        if (!resolution) continue;
        store.problems.update(problem.id, { resolution, resolvedAt: store.buildsets.get(id).finishedAt });
        this.bisector.wake();
      }
    }
  }

  private learnFrom(build: Build): void {
    const { store, bisector } = this;
    const evidence = new Evidence(store, build);
    const now = build.finishedAt ?? build.startedAt;
    if (policyOf(build).isEvidence) recordFlakes(store, evidence, now);
    const branch = problemBranchOf(store, build);
    if (branch !== undefined) this.track(evidence, branch, now);
    bisector.onBuildFinished(evidence);
  }

  private track(evidence: Evidence, branch: string, now: number): void {
    const { store, bisector } = this;
    const { problems, builds } = store;
    const { build } = evidence;
    const fresh = new Map(evidence.failuresOfCommit(MAX_OPEN).map((failure) => [keyOf(failure), failure]));
    const open = problems.openOn(build.builder, branch);
    const repeats = this.repeatsOfLastFailures(open, build);
    const failing: Problem[] = [];
    let room = MAX_OPEN;

    for (const problem of open) {
      const failure = fresh.get(keyOf(problem));
      fresh.delete(keyOf(problem));
      const resolution = evidence.resolutionOf(problem);
      if (resolution) {
        problems.update(problem.id, { resolution, resolvedAt: now, resolvedNumber: build.number });
        bisector.wake();
        continue;
      }
      room -= 1;
      if (evidence.outcomeOf(problem) !== 'failed') continue;
      // If the last failure was a flake, this one may have a cause of its own, in the commits since then.
      const pass = repeats.get(problem.lastNumber)?.find((each) => each.outcomeOf(problem) === 'passed');
      if (pass && failure) {
        problems.update(problem.id, { resolution: 'flaked', resolvedAt: now });
        failing.push(this.open(build, branch, failure, [pass], now));
      } else {
        const { message } = failure ?? problem;
        problems.update(problem.id, { message, lastNumber: build.number, failures: problem.failures + 1 });
        failing.push(problems.get(problem.id));
      }
    }
    const opening = [...fresh.values()].slice(0, room);
    const earlier = opening.length > 0 ? earlierBuilds(store, build) : [];
    const past = earlier.map((each) => new Evidence(store, each));
    builds.setProblemBranch(build, branch);
    for (const failure of opening) failing.push(this.open(build, branch, failure, past, now));
    bisector.onFailed(failing);
  }

  /** By the number of a problem's last failure, the other builds of its revision, unless `build` has that too. */
  private repeatsOfLastFailures(problems: readonly Problem[], build: Build): Map<number, Evidence[]> {
    const { store } = this;
    const repeatsOf = (number: number): Evidence[] => {
      const { repository, revision } = store.builds.find(build.builder, number) ?? build;
      if (revision === null || revision === build.revision || repository !== build.repository) return [];
      return store.builds
        .ofRevision(build.builder, revision, REPEATS_TO_COMPARE)
        .filter((each) => each.number !== number && policyOf(each).isEvidence)
        .map((each) => new Evidence(store, each));
    };
    const numbers = new Set(problems.map(({ lastNumber }) => lastNumber));
    return new Map([...numbers].map((number) => [number, repeatsOf(number)]));
  }

  private open(build: Build, branch: string, failure: Failure, past: Evidence[], now: number): Problem {
    const { store } = this;
    const { step, suite, test, message } = failure;
    const { builder, number, repository } = build;
    return store.problems.add({
      ...{ builder, repository, branch, step, suite, test, message },
      ...onsetOf(store, { build, branch, subject: failure }, past),
      isListed: Number(policyOf(build).countsForProblems),
      lastNumber: number,
      openedAt: now,
    });
  }
}
