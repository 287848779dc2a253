import { UserError } from '../errors/user-error.ts';
import { buildLabel } from '../model/build-label.ts';
import type { Submission } from '../model/buildset.ts';
import type { BuilderDefinition, Farm } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import { type Plan, type PlannedRequest, satisfiesNeed } from '../planner/plan.ts';
import { planRebuild } from '../planner/plan-rebuild.ts';
import { leadingToSideEffects } from '../planner/side-effects.ts';
import type { Build } from '../store/builds/builds.ts';
import { type Buildset, sourceSetOf } from '../store/queue/buildsets.ts';
import type { Request } from '../store/queue/requests.ts';
import type { Store } from '../store/store.ts';
import type { Queue } from './queue.ts';

type Fields = Pick<Submission, 'changes' | 'reason' | 'owner'>;

/** Builds the same source, changes and properties again, by the plan that the original had. */
export class Rebuilds {
  constructor(
    private readonly store: Pick<
      Store,
      'buildsets' | 'requests' | 'definitions' | 'builds' | 'changes' | 'transaction'
    >,
    private readonly queue: Pick<Queue, 'submitPlan'>,
    private readonly farm: () => Farm,
  ) {}

  /** Rebuilds one build. The builds that it needed are reused where they can be. */
  ofBuild(build: Build, owner: string): number {
    const changes = this.store.changes.ofBuild(build.id).ids;
    const fields = { changes, reason: `rebuild of ${buildLabel(build)}`, owner };
    return this.submit(this.store.buildsets.get(build.buildset), fields, [build.builder], []);
  }

  /**
   * Rebuilds a set. With `failedOnly`, passed builds are kept, and the builders that failed or were skipped run
   * again. Otherwise all run again, except those that the set itself had reused. `among` limits either to some
   * builders.
   */
  ofBuildset(buildset: Buildset, failedOnly: boolean, owner: string, among?: ReadonlySet<string>): number {
    const requests = this.store.requests.ofBuildset(buildset.id);
    const wasReused = ({ build, result }: Request): boolean =>
      buildset.rebuildOf !== null && build === null && satisfiesNeed(result);
    const hasFailed = ({ result }: Request): boolean => result !== null && !satisfiesNeed(result);
    const again = requests
      .filter((request) => (failedOnly ? hasFailed(request) : !wasReused(request)))
      .filter(({ builder }) => among?.has(builder) ?? true);
    if (again.length === 0)
      throw new UserError('conflict', `No builder of build set ${buildset.id} has failed.`);
    const changes = this.store.buildsets.changeIds(buildset.id);
    const fields = { changes, reason: `rebuild of build set ${buildset.id}`, owner };
    const namesOf = (some: Request[]): string[] => some.map(({ builder }) => builder);
    return this.submit(buildset, fields, namesOf(again), namesOf(requests));
  }

  /**
   * Builds again those of a commit's builders that ended and did not pass, each from the set that last asked for it.
   * Gives the new sets.
   */
  ofFailed(builders: readonly Pick<Request, 'builder' | 'buildset' | 'result'>[], owner: string): number[] {
    const { buildsets, requests } = this.store;
    const failed = builders.filter(({ result }) => result !== null && !satisfiesNeed(result));
    const submitted: number[] = [];
    const bySet = [...Map.groupBy(failed, ({ buildset }) => buildset)].sort(([a], [b]) => a - b);
    this.store.transaction(() => {
      for (const [id, ofSet] of bySet) {
        // The rebuild of an earlier set may have brought one of them in already, as a builder that it needs.
        const started = submitted
          .flatMap((each) => requests.ofBuildset(each))
          .filter(({ result }) => result === null);
        const among = new Set(ofSet.map(({ builder }) => builder));
        for (const { builder } of started) among.delete(builder);
        if (among.size > 0) submitted.push(this.ofBuildset(buildsets.get(id), false, owner, among));
      }
    });
    return submitted;
  }

  private submit(original: Buildset, fields: Fields, again: string[], kept: string[]): number {
    const { canBeRebuilt, label } = policyOf(original);
    if (!canBeRebuilt) {
      const remedy = original.run ? 'Run its command again' : 'Force its revision';
      throw new UserError('conflict', `That build belongs to ${label}. ${remedy} instead.`);
    }
    const earlier = this.planOf(original);
    const defined = new Set(
      earlier.flatMap((request) => (this.definitionOf(request) ? request.builder : [])),
    );
    const asked = again.filter((builder) => defined.has(builder));
    if (asked.length === 0) {
      throw new UserError(
        'conflict',
        `farm.yaml no longer defines ${again.join(', ')}. Add it again to rebuild.`,
      );
    }
    const plan = planRebuild(earlier, asked, kept);
    this.checkNeeds(plan, new Set(asked), original);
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
    return this.queue.submitPlan({ ...fields, ...source, scheduler, properties, schedulerProperties }, plan);
  }

  /** The whole graph of the set that a chain of rebuilds began with, and for each builder its latest request. */
  private planOf(buildset: Buildset): Plan {
    const { buildsets, requests, definitions } = this.store;
    const latest = new Map<string, Request>();
    let first = buildset;
    for (; ; first = buildsets.get(first.rebuildOf)) {
      for (const request of requests.ofBuildset(first.id))
        if (!latest.has(request.builder)) latest.set(request.builder, request);
      if (first.rebuildOf === null) break;
    }
    const all = requests.ofBuildset(first.id);
    const names = new Map(all.map(({ id, builder }) => [id, builder]));
    const needs = requests.needsWithin(first.id);
    return all.map((request) => ({
      builder: request.builder,
      needs: (needs.get(request.id) ?? []).flatMap((id) => names.get(id) ?? []),
      isAsked: request.isAsked === 1,
      definition: request.definition === null ? undefined : definitions.get(request.definition),
      reuses: this.reusable(latest.get(request.builder) ?? request, buildset),
    }));
  }

  /** A build that passed, unless it was of a newer source that the request was merged with, or has lost its artifacts. */
  private reusable(
    { build, reusedFrom, mergedInto, result }: Request,
    buildset: Buildset,
  ): PlannedRequest['reuses'] {
    const { builds, buildsets } = this.store;
    const id = build ?? reusedFrom;
    if (id === null || !satisfiesNeed(result) || builds.hasLostArtifacts(id)) return undefined;
    // A build that was reused for its inputs counts for this source, whichever revision it really built.
    const isSameSource =
      build === null
        ? mergedInto === null
        : sourceSetOf(buildsets.get(builds.get(id).buildset)) === sourceSetOf(buildset);
    return isSameSource ? { build: id, result } : undefined;
  }

  /** A builder that the rebuild needs, and cannot reuse, must still exist, and must be safe to build unasked. */
  private checkNeeds(plan: Plan, asked: ReadonlySet<string>, original: Buildset): void {
    const unasked = plan.filter(({ builder, reuses }) => !reuses && !asked.has(builder));
    if (unasked.length === 0) return;
    const { builders } = leadingToSideEffects(this.farm());
    for (const request of unasked) {
      const { builder } = request;
      const steps = this.definitionOf(request)?.steps;
      if (!steps) {
        throw new UserError(
          'conflict',
          `This needs ${builder}, which farm.yaml no longer defines. Force a new build instead.`,
        );
      }
      const hasSideEffects = builders.has(builder) || steps.some(({ sideEffects }) => sideEffects);
      if (hasSideEffects && policyOf(original).runsSideEffects) {
        throw new UserError(
          'conflict',
          `This needs ${builder}, which has side effects and no finished build to reuse. Wait for it if it is running, or force a new build.`,
        );
      }
    }
  }

  private definitionOf({ builder, definition }: PlannedRequest): BuilderDefinition | undefined {
    return definition ?? this.farm().builders.get(builder);
  }
}
