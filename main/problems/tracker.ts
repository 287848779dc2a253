import type { Logger } from 'pino';
import { buildLabel } from '../model/build-label.ts';
import { policyOf } from '../model/policy.ts';
import type { Build } from '../store/builds.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';
import type { Bisector } from './bisection/bisector.ts';
import { Evidence, type Failure, keyOf } from './evidence.ts';
import { recordFlakes } from './flakes.ts';
import { problemBranchOf } from './problem-branch.ts';

type Tables = Pick<
  Store,
  | 'builds'
  | 'buildsets'
  | 'changes'
  | 'commitRanges'
  | 'findings'
  | 'flakes'
  | 'problems'
  | 'steps'
  | 'transaction'
>;

/** The most open problems of one builder and branch. Further failures get their problems as these are resolved. */
const MAX_OPEN = 200;
const BUILDS_TO_LOOK_BACK = 50;

/** Opens and resolves problems, as builds finish. */
export class ProblemTracker {
  constructor(
    private readonly store: Tables,
    private readonly log: Logger,
    private readonly bisector: Pick<Bisector, 'onBuildFinished' | 'onOpened'>,
  ) {}

  /** An error here must not keep the build from finishing. */
  onBuildFinished(build: Build): void {
    try {
      this.store.transaction(() => this.learnFrom(build));
    } catch (error) {
      this.log.error({ err: error }, `The problems of ${buildLabel(build)} could not be recorded`);
    }
  }

  private learnFrom(build: Build): void {
    if (!policyOf(build).isEvidence) return;
    const evidence = new Evidence(this.store, build);
    const now = build.finishedAt ?? build.startedAt;
    recordFlakes(this.store, evidence, now);
    const branch = problemBranchOf(this.store, build);
    if (branch !== undefined) this.track(evidence, branch, now);
    this.bisector.onBuildFinished(evidence);
  }

  private track(evidence: Evidence, branch: string, now: number): void {
    const { problems, builds } = this.store;
    const { build } = evidence;
    const failed = evidence.failuresOfCommit(MAX_OPEN);
    const fresh = new Map(failed.map((failure) => [keyOf(failure), failure]));
    let vacancies = MAX_OPEN;

    for (const problem of problems.openOn(build.builder, branch)) {
      const outcome = evidence.outcomeOf(problem);
      if (outcome === 'passed')
        problems.update(problem.id, { resolvedAt: now, resolvedNumber: build.number });
      else vacancies -= 1;
      if (outcome === 'failed') {
        const { message } = fresh.get(keyOf(problem)) ?? problem;
        problems.update(problem.id, { message, lastNumber: build.number, failures: problem.failures + 1 });
      }
      fresh.delete(keyOf(problem));
    }
    const opening = [...fresh.values()].slice(0, vacancies);
    const earlier =
      opening.length > 0 ? builds.onProblemBranch(build.builder, branch, BUILDS_TO_LOOK_BACK) : [];
    const past = earlier.map((each) => new Evidence(this.store, each));
    builds.setProblemBranch(build, branch);
    this.bisector.onOpened(
      build,
      opening.map((failure) => this.open(build, branch, failure, past, now)),
    );
  }

  private open(build: Build, branch: string, failure: Failure, past: Evidence[], now: number): Problem {
    const { step, suite, test, message } = failure;
    const { builder, number, repository, revision: bad } = build;
    const lastGood = past.find((each) => ['passed', 'absent'].includes(each.outcomeOf(failure)));
    const good = lastGood ? this.revisionIn(lastGood.build, build) : null;
    return this.store.problems.add({
      ...{ builder, branch, step, suite, test, message },
      isNewTest: Number(lastGood?.outcomeOf(failure) === 'absent'),
      goodNumber: lastGood?.build.number ?? null,
      firstNumber: number,
      lastNumber: number,
      openedAt: now,
      commitRange:
        repository && good && bad && good !== bad
          ? this.store.commitRanges.add({ repository, good, bad })
          : null,
    });
  }

  /** The revision of this build's repository in an earlier build, which may have been started for another repository. */
  private revisionIn(earlier: Build, { repository, branch }: Build): string | null {
    if (earlier.repository === repository) return earlier.revision;
    const { buildsets } = this.store;
    return buildsets.revisionOf(buildsets.get(earlier.buildset), { repository, branch });
  }
}
