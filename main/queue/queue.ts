import { buildLabel } from '../model/build-label.ts';
import type { Submission } from '../model/buildset.ts';
import type { Clock } from '../model/clock.ts';
import type { Farm } from '../model/farm.ts';
import { Refusal } from '../model/refusal.ts';
import { isFailure, isPass, type Result, worst } from '../model/result.ts';
import type { Build } from '../store/builds.ts';
import type { Buildset } from '../store/buildsets.ts';
import { isQueued, type Request } from '../store/requests.ts';
import type { Store } from '../store/store.ts';
import { withProvenance } from './provenance.ts';

/** Called inside the transaction that causes it. */
export interface QueueListener {
  onSubmitted(buildset: Buildset, builders: readonly string[]): void;
  /** The set of queued requests is different. */
  onChanged(): void;
  onFinished(buildset: Buildset): void;
}

const MAX_RETRIES = 3;

/** The life of build sets and their requests, from submission to result. */
export class Queue {
  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
    private readonly farm: () => Farm,
    private readonly listener: QueueListener,
  ) {}

  submit(asked: Submission): number {
    const submission = withProvenance(this.farm(), asked);
    return this.store.transaction(() => {
      const buildset = this.store.buildsets.add(submission, this.clock.now());
      for (const builder of submission.builders) {
        const priority = (submission.priority ?? 0) + (this.farm().builders.get(builder)?.priority ?? 0);
        this.store.requests.add({ buildset, builder, priority });
      }
      // A running build triggers by the configuration with which it began.
      if (submission.builders.some((builder) => !this.farm().builders.has(builder))) this.cancelOrphans();
      this.listener.onSubmitted(this.store.buildsets.get(buildset), submission.builders);
      this.listener.onChanged();
      return buildset;
    });
  }

  /** The same source, changes and properties again. */
  rebuild(build: Build, owner: string): number {
    const changes = this.store.changes.ofBuild(build.id).ids;
    const reason = `rebuild of ${buildLabel(build)}`;
    return this.resubmit(this.store.buildsets.get(build.buildset), {
      builders: [build.builder],
      changes,
      reason,
      owner,
    });
  }

  rebuildSet(buildset: Buildset, failedOnly: boolean, owner: string): number {
    const builders = this.store.requests
      .ofBuildset(buildset.id)
      .filter(({ result }) => !failedOnly || (result !== null && !isPass(result)))
      .map(({ builder }) => builder);
    if (builders.length === 0)
      throw new Refusal('conflict', `No builder of build set ${buildset.id} has failed.`);
    const changes = this.store.buildsets.changeIds(buildset.id);
    return this.resubmit(buildset, {
      builders,
      changes,
      reason: `rebuild of build set ${buildset.id}`,
      owner,
    });
  }

  cancel(request: Request): void {
    if (!isQueued(request)) {
      throw new Refusal(
        'conflict',
        `Request ${request.id} has left the queue. If its build is running, stop that.`,
      );
    }
    this.store.transaction(() => this.complete([request], 'cancelled'));
    this.listener.onChanged();
  }

  /** Cancels the requests of builders that have left the configuration. */
  cancelOrphans(): void {
    const orphans = this.store.requests.queued().filter(({ builder }) => !this.farm().builders.has(builder));
    this.store.transaction(() => this.complete(orphans, 'cancelled'));
    this.listener.onChanged();
  }

  /** Gives a finished build's requests its result, or another try. */
  settle(build: Build, result: Result): void {
    const requests = this.store.requests.ofBuild(build.id);
    const mayRetry = result === 'retry' && this.farm().builders.has(build.builder);
    const again = requests.filter(({ retries }) => mayRetry && retries < MAX_RETRIES);
    for (const request of again)
      this.store.requests.update(request, { build: null, retries: request.retries + 1 });
    this.complete(
      requests.filter((request) => !again.includes(request)),
      result,
    );
    this.listener.onChanged();
  }

  /** Takes a running build's requests back, to be served together with a newer one. */
  takeBack(build: Build): void {
    for (const request of this.store.requests.ofBuild(build.id))
      this.store.requests.update(request, { build: null });
    this.listener.onChanged();
  }

  private resubmit(
    original: Buildset,
    fields: Pick<Submission, 'builders' | 'changes' | 'reason' | 'owner'>,
  ): number {
    if (original.span !== null)
      throw new Refusal('conflict', 'That build belongs to a bisection. Force its revision instead.');
    const builders = fields.builders.filter((name) => this.farm().builders.has(name));
    if (builders.length === 0) {
      throw new Refusal(
        'conflict',
        `farm.yaml no longer defines ${fields.builders.join(', ')}. Add it again to rebuild.`,
      );
    }
    const { id, scheduler, repository, branch, revision, clean, patch, properties, schedulerProperties } =
      original;
    const source = {
      repository,
      branch,
      revision,
      clean,
      patch,
      sameSourceAs: id,
      rebuildOf: id,
      exact: true,
    };
    return this.submit({ ...fields, ...source, builders, scheduler, properties, schedulerProperties });
  }

  private complete(requests: readonly Request[], result: Result): void {
    const { buildsets } = this.store;
    const now = this.clock.now();
    for (const request of requests) {
      this.store.requests.update(request, { result });
      const { id, failedAt } = buildsets.get(request.buildset);
      if (isFailure(result) && failedAt === null) buildsets.update(id, { failedAt: now });
      if (this.store.requests.hasUnfinished(id)) continue;
      const results = this.store.requests.ofBuildset(id).flatMap((each) => each.result ?? []);
      buildsets.update(id, { finishedAt: now, result: results.reduce(worst) });
      this.listener.onFinished(buildsets.get(id));
    }
  }
}
