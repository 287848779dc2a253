import type { PendingRequest } from '../model/buildset.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import type { SourcedProperties } from '../store/builds/builds.ts';
import { type Buildset, sourceSetOf } from '../store/queue/buildsets.ts';
import type { Request } from '../store/queue/requests.ts';

export interface Queued {
  readonly request: Request;
  readonly buildset: Buildset;
  readonly builder: BuilderDefinition;
  /** The outputs of the builders that this request needs. */
  readonly outputs: SourcedProperties;
  /** The request's `graphKey`. */
  readonly downstream: string | undefined;
}

/** Requests that one build will serve. */
export interface Batch {
  /** The id of the batch's oldest request. */
  readonly id: number;
  readonly builder: BuilderDefinition;
  /** The batch's requests, oldest first. */
  readonly members: readonly Queued[];
  /** The member with the newest source, which is the source that is built. */
  readonly lead: Queued;
  readonly submittedAt: number;
  /** The place in the queue of the member that stands first. */
  readonly rank: number;
}

const HEAD_START_MS = 60_000;

export function batchOf(members: readonly Queued[]): Batch {
  const lead = members.reduce((one, later) => (hasNewerSource(one.buildset, later.buildset) ? one : later));
  return {
    id: members.reduce((oldest) => oldest).request.id,
    builder: lead.builder,
    members,
    lead,
    submittedAt: members.reduce((oldest, { buildset }) => Math.min(oldest, buildset.submittedAt), Infinity),
    rank: members.reduce(
      (first, { buildset, request }) => Math.min(first, rankOf(buildset.submittedAt, request.priority)),
      Infinity,
    ),
  };
}

/** A later set need not have the newer source: a dependent set is submitted when its upstream ends, in any order. */
export function hasNewerSource(one: Buildset, other: Buildset): boolean {
  return sourceSetOf(one) > sourceSetOf(other);
}

export function byPlace(a: Pick<Batch, 'rank' | 'id'>, b: Pick<Batch, 'rank' | 'id'>): number {
  return a.rank - b.rank || a.id - b.id;
}

/** A place in the queue. Lower is earlier. */
export function rankOf(submittedAt: number, priority: number): number {
  return submittedAt - priority * HEAD_START_MS;
}

/** The lowest priority that gives a request an earlier place than `rank`. */
export function priorityToPass(submittedAt: number, rank: number): number {
  return Math.floor((submittedAt - rank) / HEAD_START_MS) + 1;
}

/** Sets with the same key differ at most in how new their source is. */
export function mergeKey({
  scheduler,
  repository,
  branch,
  properties,
  schedulerProperties,
  ...set
}: Buildset): string {
  const sorted = Object.entries({ ...schedulerProperties, ...properties }).sort(([a], [b]) =>
    a < b ? -1 : 1,
  );
  return JSON.stringify([
    scheduler,
    repository,
    branch,
    sorted,
    set.clean,
    set.trust,
    // A triggered build, or its rebuild, may download the artifacts of its own parent.
    [set.parentStep, set.rebuildOf],
    set.exact && [set.revision, set.sameSourceAs],
  ]);
}

/** Whether a builder merges this set's request with all of the same `mergeKey`, without asking a plugin. */
export function mergesByKey(builder: BuilderDefinition, buildset: Buildset): boolean {
  return builder.mergeRequests === true || givesWayToNewer(builder, buildset);
}

/** Whether a build of a newer commit serves this set's request, even if that commit defines the builder otherwise. */
export function givesWayToNewer(builder: BuilderDefinition, buildset: Buildset): boolean {
  return builder.cancelSuperseded && canBeSuperseded(buildset);
}

/**
 * A key for the builders that need a request, directly or not. Requests merge only if it is equal, since the
 * requests of those builders move to the newer set too. It is undefined if one of them does not merge, and empty if
 * there are none.
 */
export function graphKey(
  downstream: readonly (BuilderDefinition | undefined)[],
  buildset: Buildset,
): string | undefined {
  const names = downstream.flatMap((builder) =>
    builder && mergesByKey(builder, buildset) ? builder.name : [],
  );
  return names.length === downstream.length ? names.join(' ') : undefined;
}

/** Only a scheduler's build of a commit is made pointless by a newer commit. */
export function canBeSuperseded(buildset: Buildset): boolean {
  return buildset.scheduler !== null && buildset.revision !== null && !buildset.exact;
}

/** Whether a set's requests get builds of their own, so that not even a plugin's function may merge them. */
export function standsAlone(buildset: Buildset): boolean {
  return buildset.awaited || !policyOf(buildset).merges;
}

export function asPending({ request, buildset }: Queued): PendingRequest {
  const { scheduler, reason, repository, branch, revision, submittedAt } = buildset;
  const properties = { ...buildset.schedulerProperties, ...buildset.properties };
  return {
    builder: request.builder,
    scheduler,
    reason,
    repository,
    branch,
    revision,
    submittedAt,
    properties,
  };
}
