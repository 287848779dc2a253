import type { Plan } from './plan.ts';

/**
 * The part of an earlier plan that a rebuild covers. In `earlier`, a request has `reuses` if its build passed and can
 * still serve. Those in `again` are built anew, and so is whatever they need that cannot be reused. Those in `kept`
 * stay in the plan if they can be reused, even though nothing needs them.
 */
export function planRebuild(earlier: Plan, again: readonly string[], kept: readonly string[] = []): Plan {
  const byName = new Map(earlier.map((request) => [request.builder, request]));
  const built = new Set(again);
  const reused = new Set(kept.filter((name) => byName.get(name)?.reuses));
  for (const name of built) {
    for (const need of byName.get(name)?.needs ?? []) (byName.get(need)?.reuses ? reused : built).add(need);
  }
  const isCovered = (name: string): boolean => byName.has(name) && (built.has(name) || reused.has(name));
  return earlier
    .filter(({ builder }) => isCovered(builder))
    .map((request) => ({
      ...request,
      needs: request.needs.filter(isCovered),
      reuses: built.has(request.builder) ? undefined : request.reuses,
    }));
}
