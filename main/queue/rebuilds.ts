import { UserError } from '../errors/user-error.ts';
import { buildLabel } from '../model/build-label.ts';
import type { Submission } from '../model/buildset.ts';
import type { Farm } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import { type Plan, type PlannedRequest, satisfiesNeed } from '../planner/plan.ts';
import { planRebuild } from '../planner/plan-rebuild.ts';
import type { Build } from '../store/builds.ts';
import { type Buildset, sourceSetOf } from '../store/buildsets.ts';
import type { Request } from '../store/requests.ts';
import type { Store } from '../store/store.ts';
import type { Queue } from './queue.ts';

type Fields = Pick<Submission, 'changes' | 'reason' | 'owner'>;

/** Builds the same source, changes and properties again, by the plan that the original had. */
export class Rebuilds {
  constructor(
    private readonly store: Pick<Store, 'buildsets' | 'requests' | 'definitions' | 'builds' | 'changes'>,
    private readonly queue: Pick<Queue, 'submitPlan'>,
    private readonly farm: () => Farm,
  ) {}

  /** What the build needed is reused. */
  ofBuild(build: Build, owner: string): number {
    const changes = this.store.changes.ofBuild(build.id).ids;
    const fields = { changes, reason: `rebuild of ${buildLabel(build)}`, owner };
    return this.submit(this.store.buildsets.get(build.buildset), fields, [build.builder], []);
  }

  /** With `failedOnly`, what passed is kept, and the builders that failed or were skipped go on from there. */
  ofBuildset(buildset: Buildset, failedOnly: boolean, owner: string): number {
    const requests = this.store.requests.ofBuildset(buildset.id);
    const again = requests.filter(({ result }) => !failedOnly || (result !== null && !satisfiesNeed(result)));
    if (again.length === 0)
      throw new UserError('conflict', `No builder of build set ${buildset.id} has failed.`);
    const changes = this.store.buildsets.changeIds(buildset.id);
    const fields = { changes, reason: `rebuild of build set ${buildset.id}`, owner };
    const namesOf = (some: Request[]): string[] => some.map(({ builder }) => builder);
    return this.submit(buildset, fields, namesOf(again), namesOf(requests));
  }

  private submit(original: Buildset, fields: Fields, again: string[], kept: string[]): number {
    if (!policyOf(original).canBeRebuilt)
      throw new UserError('conflict', 'That build belongs to a bisection. Force its revision instead.');
    const plan = planRebuild(this.planOf(original), again, kept);
    if (plan.every(({ reuses }) => reuses)) {
      throw new UserError(
        'conflict',
        `farm.yaml no longer defines ${again.join(', ')}. Add it again to rebuild.`,
      );
    }
    this.refuseUnaskedSideEffects(plan, new Set(again));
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

  /** Without the builders that have left `farm.yaml`. */
  private planOf(buildset: Buildset): Plan {
    const { requests, definitions } = this.store;
    const all = requests.ofBuildset(buildset.id);
    const names = new Map(all.map(({ id, builder }) => [id, builder]));
    const needs = requests.needsWithin(buildset.id);
    return all
      .filter(({ builder, definition }) => definition !== null || this.farm().builders.has(builder))
      .map((request) => ({
        builder: request.builder,
        needs: (needs.get(request.id) ?? []).flatMap((id) => names.get(id) ?? []),
        isAsked: request.isAsked === 1,
        definition: request.definition === null ? undefined : definitions.get(request.definition),
        reuses: this.reusable(request, buildset),
      }));
  }

  /** A build that passed, unless it was of a newer source that the request was merged with, or has lost its artifacts. */
  private reusable({ build, reusedFrom, result }: Request, buildset: Buildset): PlannedRequest['reuses'] {
    const { builds, buildsets } = this.store;
    const id = build ?? reusedFrom;
    if (id === null || !satisfiesNeed(result) || builds.hasLostArtifacts(id)) return undefined;
    const isSameSource = sourceSetOf(buildsets.get(builds.get(id).buildset)) === sourceSetOf(buildset);
    return isSameSource ? { build: id, result } : undefined;
  }

  private refuseUnaskedSideEffects(plan: Plan, asked: ReadonlySet<string>): void {
    for (const { builder, definition = this.farm().builders.get(builder), reuses } of plan) {
      if (reuses || asked.has(builder) || !definition?.steps.some(({ sideEffects }) => sideEffects)) continue;
      throw new UserError(
        'conflict',
        `This needs ${builder}, which has side effects and no finished build to reuse. Wait for it if it is running, or rebuild the whole build set.`,
      );
    }
  }
}
