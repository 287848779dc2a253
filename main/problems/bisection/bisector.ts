import type { Logger } from 'pino';
import type { Clock } from '../../concurrency/clock.ts';
import { Rounds } from '../../concurrency/rounds.ts';
import { UserError } from '../../errors/user-error.ts';
import { hasCheckout } from '../../model/farm.ts';
import { policyOf } from '../../model/policy.ts';
import type { BisectionState } from '../../model/problem.ts';
import type { CommitReader } from '../../pipelines/commit-reader.ts';
import type { BuilderListing } from '../../pipelines/listing.ts';
import { isJobStep } from '../../model/workflow.ts';
import { actsOutside } from '../../sdk/catalog.ts';
import type { Repository } from '../../sdk/repository.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { Buildset } from '../../store/queue/buildsets.ts';
import type { Problem } from '../../store/problems/problems.ts';
import type { CommitRange } from '../../store/problems/commit-ranges.ts';
import type { Store } from '../../store/store.ts';
import { Evidence } from '../evidence.ts';
import { isFlaky, muteOf } from '../standing.ts';
import { referenceBuildOf, outcomeIn } from './bisection-builds.ts';
import { CommitDefinitions } from './commit-definitions.ts';
import { runRound, type RoundDeps } from './round.ts';
import { readCommitRange } from './read-commit-range.ts';
import { answers, bisectedFor } from './shared-bisection.ts';

interface Deps extends RoundDeps {
  readonly store: RoundDeps['store'] &
    Pick<Store, 'findings' | 'flakes' | 'mutes' | 'requests' | 'steps' | 'transaction'>;
  readonly clock: Clock;
  readonly log: Logger;
  readonly listing: Pick<BuilderListing, 'definitionOn'>;
  readonly commitReader: Pick<CommitReader, 'read'>;
  repositories(): ReadonlyMap<string, Repository>;
  stopBuild(build: Build, reason: string): void;
}

/**
 * Starts, advances and stops bisections. The problems that began in one commit range on one builder share
 * their bisection builds, and the builders of a matrix share a bisection.
 * All that it knows is in the store, so a restart changes nothing.
 */
export class Bisector {
  /** By the id of a commit range: null while its commits are being read, or why they could not be. */
  private readonly reading = new Map<number, string | null>();
  private readonly rounds = new Rounds(() => this.guarded(() => this.advance()));
  private readonly commitDefinitions: CommitDefinitions;

  constructor(private readonly deps: Deps) {
    this.commitDefinitions = new CommitDefinitions(deps.commitReader, () => this.wake());
  }

  open(): void {
    this.rounds.open();
  }

  close(): void {
    this.rounds.close();
  }

  wake(): void {
    this.rounds.wake();
  }

  /** Also starts the problems that began in the same commit range and have no verdict, since they can share builds. */
  start(problem: Problem): void {
    const { store } = this.deps;
    const obstacle = this.obstacleTo(problem);
    if (obstacle) throw new UserError('conflict', `Problem ${problem.id} cannot be bisected. ${obstacle}`);
    const others = store.problems
      .openInRange(problem.commitRange ?? 0)
      .filter(
        ({ id, builder, branch }) =>
          id !== problem.id && builder === problem.builder && branch === problem.branch,
      )
      .filter((each) => [null, 'stopped'].includes(bisectedFor(store, each).bisection));
    store.transaction(() => {
      for (const each of [problem, ...others.filter((other) => !this.obstacleTo(other))]) this.begin(each);
    });
  }

  stop(problem: Problem, note: string): void {
    const { builder, commitRange, bisection } = bisectedFor(this.deps.store, problem);
    if (bisection !== 'running')
      throw new UserError('conflict', `Problem ${problem.id} is not being bisected.`);
    this.deps.store.transaction(() => this.endAll(builder, commitRange, 'stopped', note));
    this.wake();
  }

  /** Hears of the problems that a build has opened, or has failed again. */
  onFailed(problems: readonly Problem[]): void {
    if (problems.length > 0) this.wake();
    this.beginWanted(problems);
  }

  /** Any build of a revision is evidence, not only one that a bisection asked for. */
  onBuildFinished(evidence: Evidence): void {
    const { store } = this.deps;
    const { builder, number, revision, result, buildset } = evidence.build;
    const running = store.problems.beingBisected().filter((problem) => problem.builder === builder);
    if (running.length === 0) return;
    this.wake();
    if (revision === null || result === 'cancelled' || result === 'retry') return;
    const bisected = store.buildsets.get(buildset).commitRange;
    for (const [commitRange, problems] of Map.groupBy(running, (problem) => problem.commitRange ?? 0)) {
      const build = problems[0] && referenceBuildOf(store, problems[0]);
      const isRepeat =
        policyOf(evidence.build).isEvidence && revision === store.commitRanges.get(commitRange).bad;
      if (!build || (commitRange !== bisected && !isRepeat)) continue;
      const reference = new Evidence(store, build);
      for (const problem of problems)
        store.problems.addBisectResult(problem.id, number, {
          revision,
          outcome: outcomeIn(problem, evidence, reference),
        });
    }
  }

  onBuildsetFinished({ id, commitRange, revision, result, isWithdrawn }: Buildset): void {
    if (commitRange === null) return;
    this.wake();
    const { requests, problems } = this.deps.store;
    const request = requests.ofBuildset(id).find(({ isAsked }) => isAsked);
    // A withdrawn build is ignored, since by the time that it has stopped, a new bisection may have begun.
    if (isWithdrawn) return;
    if (request && (result === 'cancelled' || result === 'retry')) {
      const note =
        result === 'retry'
          ? 'Its worker was lost, or ran out of disk space, too often.'
          : 'One of its builds was cancelled.';
      this.endAll(request.builder, commitRange, 'stopped', note);
    } else if (request?.result === 'skipped' && revision !== null) {
      // A builder that it needs failed on this revision, which therefore says nothing either way.
      for (const problem of problems.beingBisected()) {
        if (problem.builder === request.builder && problem.commitRange === commitRange)
          problems.addBisectResult(problem.id, null, { revision, outcome: 'unknown' });
      }
    }
  }

  private beginWanted(problems: readonly Problem[]): void {
    for (const problem of problems) if (this.isWanted(problem)) this.begin(problem);
  }

  /** Whether a problem is to be bisected without being asked for. */
  private isWanted(problem: Problem): boolean {
    const { store, clock } = this.deps;
    const { builders } = this.deps.configuration().farm;
    const { builder, commitRange } = problem;
    const { bisect, group } = this.deps.listing.definitionOn(problem.branch, builder) ?? {};
    if (!bisect || !problem.isListed || problem.bisection !== null || commitRange === null) return false;
    if (store.builds.find(builder, problem.lastNumber)?.result !== 'failure') return false;
    // An inherited failure is searched for on the branch where it began.
    if (referenceBuildOf(store, problem)?.problemBranch !== problem.branch) return false;

    // One search serves a whole matrix. Until its commits are read, any may turn out to answer this problem.
    const { isRead } = store.commitRanges.get(commitRange);
    const isShared = store.problems
      .bisectedElsewhere(problem)
      .filter((other) => other.builder === builder || (group && builders.get(other.builder)?.group === group))
      .some((other) => !isRead || answers(store, other, problem));
    if (isShared || isFlaky(store, problem) || muteOf(store, problem, clock.now())) return false;
    return this.obstacleTo(problem) === undefined;
  }

  private obstacleTo(problem: Problem): string | undefined {
    const { catalog } = this.deps.configuration();
    const steps = this.deps.listing.definitionOn(problem.branch, problem.builder)?.steps ?? [];
    const step = steps.find(({ name }) => name === problem.step);
    if (problem.resolvedAt !== null) return 'It is resolved.';
    if (problem.bisection === 'running') return 'That is already under way.';
    if (problem.goodNumber === null) return 'No earlier build passed it.';
    if (problem.commitRange === null)
      return 'No commit lies between its last good build and its first bad one.';
    if (!step) return `${problem.builder} no longer has the step ${problem.step}.`;
    if (!hasCheckout(steps)) return 'Its builder checks nothing out.';
    const hasSideEffects = isJobStep(step)
      ? steps.some(({ sideEffects }) => sideEffects)
      : actsOutside(catalog, step);
    return hasSideEffects ? `The step ${step.name} has side effects.` : undefined;
  }

  private begin({ id, commitRange, goodNumber, firstNumber }: Problem): void {
    const { problems, commitRanges } = this.deps.store;
    if (commitRange === null || goodNumber === null) return;
    const { good, bad } = commitRanges.get(commitRange);
    problems.clearBisectResults(id);
    problems.addBisectResult(id, goodNumber, { revision: good, outcome: 'passed' });
    problems.addBisectResult(id, firstNumber, { revision: bad, outcome: 'failed' });
    problems.update(id, { bisection: 'running', note: 'Starting.', suspects: null, culprit: null });
    if (this.reading.get(commitRange)) this.reading.delete(commitRange);
    this.wake();
  }

  private endAll(builder: string, commitRange: number | null, bisection: BisectionState, note: string): void {
    const { problems } = this.deps.store;
    for (const problem of problems.beingBisected()) {
      if (problem.builder === builder && problem.commitRange === commitRange)
        problems.update(problem.id, { bisection, note });
    }
  }

  private advance(): void {
    const { store } = this.deps;
    for (const commitRange of store.commitRanges.unread())
      if (!this.reading.has(commitRange.id)) void this.read(commitRange);
    const keyOf = ({ builder, commitRange }: Pick<Problem, 'builder' | 'commitRange'>): string =>
      `${commitRange} ${builder}`;
    const unfinished = Map.groupBy(store.buildsets.unfinishedBisectionSets(), keyOf);

    for (const [key, problems] of Map.groupBy(store.problems.beingBisected(), keyOf)) {
      const commitRange = store.commitRanges.get(problems[0]?.commitRange ?? 0);
      const state = {
        commitRange,
        isBusy: unfinished.has(key),
        readError: this.reading.get(commitRange.id) ?? undefined,
        commitDefinitions: this.commitDefinitions,
      };
      if (runRound(this.deps, problems, state) === 'running') unfinished.delete(key);
      // The bisection is over. Builders that waited for it start their own, if its verdict does not explain their
      // failure.
      else this.beginWanted(problems.flatMap((problem) => store.problems.openElsewhere(problem)));
    }
    for (const { id } of [...unfinished.values()].flat()) this.withdraw(id);
  }

  private withdraw(buildset: number): void {
    const { store, queue } = this.deps;
    store.buildsets.markWithdrawn(buildset);
    queue.cancelWaiting(buildset);
    for (const build of store.builds.ofBuildset(buildset))
      if (build.result === null && build.stopReason === null)
        this.deps.stopBuild(build, 'its bisection is over');
  }

  private async read(commitRange: CommitRange): Promise<void> {
    const { store, announce } = this.deps;
    this.reading.set(commitRange.id, null);
    const commits = await readCommitRange(this.deps.repositories(), commitRange);
    this.reading.delete(commitRange.id);
    if (!this.rounds.isOpen) return;
    if (typeof commits === 'string') this.reading.set(commitRange.id, commits);
    else {
      this.guarded(() => {
        store.commitRanges.setCommits(commitRange.id, commits);
        this.beginWanted(store.problems.openInRange(commitRange.id));
      });
    }
    announce({ type: 'problems' });
    this.wake();
  }

  private guarded(work: () => void): void {
    try {
      this.deps.store.transaction(work);
    } catch (error) {
      this.deps.log.error({ err: error }, 'A bisection could not go on');
    }
  }
}
