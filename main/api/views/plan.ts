import type { PlannedBuild } from '../../model/views/builds/build.ts';
import { toTime } from '../../model/views/fields.ts';
import { satisfiesNeed } from '../../planner/plan.ts';
import type { Build } from '../../store/builds/builds.ts';
import { isWaiting, type Request, stateOf } from '../../store/queue/requests.ts';
import type { Store } from '../../store/store.ts';
import { stoppingOf } from './stopping.ts';

const LISTED_NAMES = 3;

/** Shows a build set's plan. `builds` are the set's builds that the caller has read already. */
export function presentPlan(
  store: Pick<Store, 'requests' | 'builds'>,
  buildset: number,
  builds: readonly Build[],
): PlannedBuild[] {
  const requests = new Map(store.requests.ofBuildset(buildset).map((request) => [request.id, request]));
  const needsOf = store.requests.needsWithin(buildset);
  const known = new Map(builds.map((build) => [build.id, build]));
  const buildWith = (id: number | null): Build | undefined =>
    id === null ? undefined : (known.get(id) ?? store.builds.withId(id));

  return [...requests.values()].map((request) => {
    const needs = (needsOf.get(request.id) ?? []).flatMap((id) => requests.get(id) ?? []);
    const [build, reused] = [buildWith(request.build), buildWith(request.reusedFrom)];
    const answer = build ?? reused;
    const leader = request.mergedInto === null ? undefined : store.requests.find(request.mergedInto);
    return {
      builder: request.builder,
      needs: needs.map(({ builder }) => builder),
      request: request.id,
      state: stateOf(request),
      result: request.result,
      stopping: stoppingOf(build),
      text: answer ? (answer.result === null ? '' : answer.text) : whyNotBuilt(request, needs, leader),
      stuck: (isWaiting(request) && request.unservable) || undefined,
      build: build ? { builder: build.builder, number: build.number } : null,
      reusedFrom: reused ? { builder: reused.builder, number: reused.number } : null,
      startedAt: toTime(answer?.startedAt ?? null),
      finishedAt: toTime(answer?.finishedAt ?? null),
    };
  });
}

function whyNotBuilt(request: Request, needs: readonly Request[], leader: Request | undefined): string {
  if (request.skipReason !== null) return request.skipReason;
  if (request.isFailedFast) return 'another builder of its matrix failed (failFast)';
  if (leader) return `merged into build set ${leader.buildset}`;
  if (request.unservable !== null && request.result === null) return `stuck: ${request.unservable}`;
  if (stateOf(request) === 'blocked')
    return `waiting for ${listed(needs.filter(({ result }) => result === null))}`;
  if (request.result !== 'skipped') return '';
  return `${listed(needs.filter(({ result }) => result !== null && !satisfiesNeed(result)))} did not pass`;
}

function listed(requests: readonly Request[]): string {
  const names = requests.slice(0, LISTED_NAMES).map(({ builder }) => builder);
  const rest = requests.length - names.length;
  return names.join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}
