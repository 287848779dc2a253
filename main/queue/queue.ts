import type { Clock } from '../concurrency/clock.ts';
import { UserError } from '../errors/user-error.ts';
import type { Submission } from '../model/buildset.ts';
import type { BuilderDefinition, Farm } from '../model/farm.ts';
import { pipelineOfName } from '../model/pipeline.ts';
import { policyOf } from '../model/policy.ts';
import type { Result } from '../model/result.ts';
import { type Plan, planBuilds } from '../planner/plan.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import { isWaiting, type Request } from '../store/queue/requests.ts';
import type { Store } from '../store/store.ts';
import { definitionOf } from './definition-of.ts';
import { type Batch, graphKey } from './merge.ts';
import { prioritize, type Priority } from './prioritize.ts';
import { withPullRequestTrust } from './pull-request-trust.ts';
import { RequestGraph } from './request-graph.ts';

/** Each method is called inside the transaction that causes its event. */
export interface QueueListener {
  onSubmitted(buildset: Buildset, builders: readonly string[]): void;
  /** The set of queued requests is different. */
  onChanged(): void;
  onFinished(buildset: Buildset): void;
}

const MAX_RETRIES = 3;
/** A reload may remove thousands of builders, and cancelling all their requests at once would block the process. */
const ORPHANS_PER_TURN = 100;

/** The life of build sets and their requests, from submission to result. */
export class Queue {
  private readonly graph: RequestGraph;
  private orphans: number[] = [];

  constructor(
    private readonly store: Pick<Store, 'buildsets' | 'requests' | 'definitions' | 'transaction'>,
    private readonly clock: Clock,
    private readonly farm: () => Farm,
    private readonly listener: QueueListener,
  ) {
    this.graph = new RequestGraph(store, clock, (buildset) => listener.onFinished(buildset));
  }

  /** Plans the builds that were asked for, and gives the id of their set. */
  submit(submission: Submission): number {
    const { builders, definitions } = submission;
    return this.submitPlan(submission, planBuilds(builders, this.farm().builders, definitions));
  }

  submitPlan(asked: Omit<Submission, 'builders' | 'definitions'>, plan: Plan): number {
    const { store, listener } = this;
    const submission = withPullRequestTrust(this.farm(), asked);
    return store.transaction(() => {
      const buildset = store.buildsets.add(submission, this.clock.now());
      this.addRequests(buildset, plan, submission.priority ?? 0);
      const toBuild = plan.filter(({ reuses }) => !reuses);
      // A trigger step may ask for a builder that has been removed, since it uses the configuration that its build
      // began with.
      if (toBuild.some(({ builder, definition }) => !definition && !this.farm().builders.has(builder)))
        this.cancelOrphans();
      listener.onSubmitted(
        store.buildsets.get(buildset),
        toBuild.map(({ builder }) => builder),
      );
      listener.onChanged();
      return buildset;
    });
  }

  /** Cancels a waiting request. The requests that need it are skipped. */
  cancel(request: Request): void {
    if (!isWaiting(request)) {
      throw new UserError(
        'conflict',
        `Request ${request.id} has left the queue. If its build is running, stop that.`,
      );
    }
    this.cancelAll([request]);
  }

  move(request: Request, priority: Priority): void {
    this.store.transaction(() => prioritize(this.store, request, priority));
    this.listener.onChanged();
  }

  /** Cancels the requests of a set that have not started. */
  cancelWaiting(buildset: number): void {
    this.cancelAll(this.store.requests.ofBuildset(buildset).filter(isWaiting));
  }

  /**
   * Cancels the requests of builders that have left the configuration. If there are many, the dispatcher cancels
   * the rest in later rounds.
   */
  cancelOrphans(): void {
    this.orphans = this.store.requests
      .waiting()
      .flatMap((request) => (this.isOrphan(request) ? request.id : []));
    this.cancelMoreOrphans();
  }

  cancelMoreOrphans(): void {
    if (this.orphans.length === 0) return;
    const some = this.orphans.splice(0, ORPHANS_PER_TURN).flatMap((id) => this.store.requests.find(id) ?? []);
    this.cancelAll(some.filter((request) => isWaiting(request) && this.isOrphan(request)));
  }

  /** Finishes a queued request with an earlier build's result. Call it inside a transaction. */
  reuse(request: Request, { id, result }: Build): void {
    if (result === null) throw new Error(`Build ${id} has not finished.`);
    this.graph.finish([{ ...request, reusedFrom: id }], result);
    this.listener.onChanged();
  }

  /** Lets a workflow's job be dispatched. */
  admit(request: Request): void {
    this.store.requests.update(request, { isAdmitted: 1 });
    this.listener.onChanged();
  }

  /** Finishes a workflow's job with no build. Call it inside a transaction. */
  skip(request: Request, skipReason: string): void {
    this.store.requests.update(request, { skipReason });
    this.graph.finish([request], 'skipped');
    this.listener.onChanged();
  }

  /**
   * Gives a queued request the definition that was computed for it. For a matrix the plan grows: each builder gets a
   * request, with the same needs and dependents. Call it inside a transaction.
   */
  replace(request: Request, builders: readonly BuilderDefinition[]): void {
    const { requests, definitions } = this.store;
    const own = builders.find(({ name }) => name === request.builder);
    if (own) {
      requests.update(request, { definition: definitions.add(own) });
      return;
    }

    const { buildset, priority, isAsked } = request;
    const needs = requests.neededBy(request.id).map(({ id }) => id);
    // A rebuild's plan has these requests already.
    const planned = new Map(requests.ofBuildset(buildset).map(({ builder, id }) => [builder, id]));
    for (const builder of builders) {
      const added = {
        buildset,
        priority,
        isAsked,
        builder: builder.name,
        isBlocked: 0,
        reusedFrom: null,
        result: null,
      };
      const id =
        planned.get(builder.name) ?? requests.add({ ...added, definition: definitions.add(builder) }, needs);
      requests.shareDependents(request.id, id);
    }
    this.skip(request, 'the jobs of its matrix run in its place');
  }

  setHasNewInputs(request: Request, hasNewInputs: boolean): void {
    this.store.requests.update(request, { hasNewInputs: Number(hasNewInputs) });
    this.listener.onChanged();
  }

  /** The requests that a batch's build will serve: the batch's members, and the requests that were merged into them. */
  servedBy({ members }: Batch): Request[] {
    return members.flatMap(({ request }) => [request, ...this.store.requests.mergedInto(request.id)]);
  }

  /** Records that a build has started for a batch. */
  assign(batch: Batch, build: Build): void {
    const { requests } = this.store;
    for (const request of this.servedBy(batch)) requests.update(request, { build: build.id });
    for (const { request, downstream } of batch.members) {
      if (downstream !== '' && request.buildset !== build.buildset)
        this.graph.mergeIntoSet(requests.downstreamOf(request.id), build.buildset);
    }
  }

  /** Finishes a build's requests with its result, or queues them again. */
  settle(build: Build, result: Result): void {
    const { requests } = this.store;
    const isRetry = result === 'retry' && policyOf(build).isRetried;
    const finished: Request[] = [];
    for (const request of requests.ofBuild(build.id).filter((each) => each.result === null)) {
      if (isRetry && request.retries < MAX_RETRIES && !this.isOrphan(request))
        requests.update(request, { build: null, retries: request.retries + 1 });
      else finished.push(request);
    }
    this.graph.finish(finished, result);
    this.listener.onChanged();
  }

  /**
   * Takes a running build's requests back, to be served together with those of a newer set. It gives false, and does
   * nothing, if the newer set does not go on to the same builders.
   */
  takeBack(build: Build, newer: Buildset): boolean {
    const { requests } = this.store;
    const served = requests.ofBuild(build.id);
    const twin = requests.ofBuildset(newer.id).find(({ builder }) => builder === build.builder);
    const own = served.find(({ buildset }) => buildset === build.buildset);
    if (!twin || !own || !this.haveSameGraph(own, twin)) return false;

    for (const request of served) requests.update(request, { build: null });
    // In the queue they would start again at once, since the newer request cannot join them yet.
    if (twin.isBlocked) {
      for (const { id } of served)
        this.graph.mergeIntoSet([requests.get(id), ...requests.downstreamOf(id)], newer.id);
    }
    this.listener.onChanged();
    return true;
  }

  /** Whether a request goes on to the same builders as that of its builder in a newer set, so that the two can merge. */
  haveSameGraph(request: Request, twin: Request): boolean {
    const newer = this.store.buildsets.get(twin.buildset);
    const key = this.graphKeyOf(twin, newer);
    return key !== undefined && key === this.graphKeyOf(request, newer);
  }

  private addRequests(buildset: number, plan: Plan, priority: number): void {
    const { requests, definitions, buildsets } = this.store;
    // An untrusted commit's pipeline must not be able to put its builds ahead of everyone else's.
    const highest = policyOf(buildsets.get(buildset)).isConfined ? 0 : Infinity;
    const priorityOf = (builder: string, own?: BuilderDefinition): number =>
      own ? Math.min(own.priority, highest) : (this.farm().builders.get(builder)?.priority ?? 0);
    const ids = new Map<string, number>();
    const reused = new Set(plan.flatMap(({ builder, reuses }) => (reuses ? builder : [])));
    for (const { builder, needs, isAsked, definition, reuses } of plan) {
      const request = {
        buildset,
        builder,
        definition: definition ? definitions.add(definition) : null,
        priority: priority + priorityOf(builder, definition),
        isAsked: Number(isAsked),
        isBlocked: Number(needs.some((need) => !reused.has(need))),
        reusedFrom: reuses?.build ?? null,
        result: reuses?.result ?? null,
      };
      const needed = needs.flatMap((need) => ids.get(need) ?? []);
      ids.set(builder, requests.add(request, needed));
    }
  }

  private cancelAll(requests: readonly Request[]): void {
    this.store.transaction(() => this.graph.finish(requests, 'cancelled'));
    this.listener.onChanged();
  }

  private isOrphan({ builder, definition }: Request): boolean {
    const { builders, repositories } = this.farm();
    if (definition === null) return !builders.has(builder);
    // The builder's name is checked first, since reading the definitions of a long queue would block the event
    // loop.
    if (repositories.get(pipelineOfName(builder) ?? '')?.pipeline) return false;
    return this.store.definitions.get(definition).pipeline !== undefined;
  }

  private graphKeyOf(request: Request, buildset: Buildset): string | undefined {
    const { requests, definitions } = this.store;
    const downstream = requests.downstreamOf(request.id);
    return graphKey(
      downstream.map((each) => definitionOf(each, definitions, this.farm())),
      buildset,
    );
  }
}
