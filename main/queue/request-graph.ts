import type { Clock } from '../concurrency/clock.ts';
import { isFailure, isPass, type Result, worst } from '../model/result.ts';
import { satisfiesNeed } from '../planner/plan.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import type { Request } from '../store/queue/requests.ts';
import type { Store } from '../store/store.ts';

type Answer = Pick<Request, 'build' | 'reusedFrom'> & { readonly result: Result };

/** Unblocks or skips the requests of a plan as the requests that they need finish. Call it inside a transaction. */
export class RequestGraph {
  constructor(
    private readonly store: Pick<Store, 'requests' | 'buildsets' | 'definitions'>,
    private readonly clock: Clock,
    private readonly onFinished: (buildset: Buildset) => void,
  ) {}

  /** Gives the requests their result. Those that need them are queued or skipped, and their sets may finish. */
  finish(requests: readonly Request[], result: Result): void {
    this.answer(requests.map((request) => [request, { ...request, result }]));
  }

  /**
   * Lets the requests of the same builders in a newer set stand in for these, which have not started. A builder must
   * get the artifacts and outputs of its own source. So once a request is served by a build of a newer source, all
   * that need it go with it.
   */
  mergeIntoSet(older: readonly Request[], newerSet: number): void {
    const { requests } = this.store;
    const unmerged = older.filter(({ result, mergedInto }) => result === null && mergedInto === null);
    if (unmerged.length === 0) return;
    const twins = new Map(requests.ofBuildset(newerSet).map((request) => [request.builder, request]));
    const answered = unmerged.flatMap((request): [Request, Answer][] => {
      const twin = twins.get(request.builder);
      if (!twin) throw new Error(`Build set ${newerSet} has no request for ${request.builder}.`);
      const leader = twin.mergedInto === null ? twin : requests.get(twin.mergedInto);
      const followers = [request, ...requests.mergedInto(request.id)];
      for (const follower of followers) requests.update(follower, { isBlocked: 1, mergedInto: leader.id });
      const { result } = leader;
      return result === null ? [] : followers.map((follower) => [follower, { ...leader, result }]);
    });
    this.answer(answered);
  }

  private answer(answers: [Request, Answer][]): void {
    const { requests } = this.store;
    const hasFailure = new Map<number, boolean>();
    // The list grows during the loop, since each result may decide further requests.
    for (const [request, answer] of answers) {
      if (requests.get(request.id).result !== null) continue;
      const { build, reusedFrom, result } = answer;
      requests.update(request, { build, reusedFrom, result });
      hasFailure.set(request.buildset, isFailure(result) || hasFailure.get(request.buildset) === true);
      for (const follower of requests.mergedInto(request.id)) answers.push([follower, answer]);
      for (const blocked of requests.blockedBy(request.id)) {
        if (!satisfiesNeed(result) && !this.isJob(blocked))
          answers.push([blocked, { ...blocked, result: 'skipped' }]);
        else if (!requests.hasUnfinishedNeeds(blocked.id)) requests.update(blocked, { isBlocked: 0 });
      }
    }
    for (const [buildset, failed] of hasFailure) this.review(buildset, failed);
  }

  /** A workflow's job may run after a failure, so its own `if` decides. */
  private isJob({ definition }: Request): boolean {
    return definition !== null && this.store.definitions.get(definition).pipeline?.job !== undefined;
  }

  private review(id: number, hasNewFailure: boolean): void {
    const { buildsets, requests } = this.store;
    const now = this.clock.now();
    const { failedAt, result } = buildsets.get(id);
    if (hasNewFailure && failedAt === null) buildsets.update(id, { failedAt: now });
    if (result !== null || requests.hasUnfinished(id)) return;
    const all = requests.ofBuildset(id);
    const results = all.flatMap((request) =>
      request.isFailedFast && request.result === 'cancelled' ? 'failure' : (request.result ?? []),
    );
    const worstOfAll = results.reduce(worst);
    // A request that was merged into a newer set is skipped by a failure there, which this set does not have.
    const isIncomplete =
      isPass(worstOfAll) && all.some((each) => each.result === 'skipped' && each.skipReason === null);
    buildsets.update(id, { finishedAt: now, result: isIncomplete ? 'cancelled' : worstOfAll });
    this.onFinished(buildsets.get(id));
  }
}
