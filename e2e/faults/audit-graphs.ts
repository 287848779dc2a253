import { expect } from 'vitest';
import type { BuildView } from '../../main/model/views/builds/build.ts';
import type { TestFarm } from '../support/farm.ts';
import type { SubmittedSets } from './submitted-sets.ts';
import { GRAPH } from './workload.ts';

const labelOf = ({ builder, number }: BuildView): string => `${builder}-${number}`;

/**
 * Checks that each builder of a graph was reused, skipped or built as its needs dictate, and got what they handed on.
 * `builds` has the newest first. `starts` is what the commands themselves recorded, in order.
 */
export async function auditGraphs(
  farm: TestFarm,
  sets: SubmittedSets,
  builds: readonly BuildView[],
  starts: readonly string[],
) {
  const figures = { graphs: sets.graphs.size, skipped: 0, reused: 0, handedOn: 0 };
  const passedBySet = new Map<number | undefined, Map<string, BuildView>>();

  async function auditAttempt(attempt: BuildView, needed: BuildView[]): Promise<void> {
    const label = labelOf(attempt);
    const earlierStarts = starts.slice(0, starts.indexOf(`${label}-work`));
    for (const need of needed) {
      const message = `${label} started after ${labelOf(need)}`;
      expect(Date.parse(attempt.startedAt), message).toBeGreaterThanOrEqual(Date.parse(need.finishedAt));
      if (attempt.result !== 'retry') expect(earlierStarts, message).toContain(`${labelOf(need)}-work`);
    }
    if (attempt.result === 'retry' || needed.length === 0) return;
    expect(await farm.text(attempt, 'received'), `the outputs and artifacts that ${label} got`).toBe(
      needed.map((need) => `${labelOf(need)}\n`.repeat(2)).join(''),
    );
    figures.handedOn += needed.length;
  }

  for (const [id, { rebuildOf }] of sets.graphs) {
    const { plan } = await farm.finished(id);
    expect(Object.fromEntries(plan.map(({ builder, needs }) => [builder, needs.toSorted()]))).toEqual(
      Object.fromEntries(Object.entries(GRAPH).map(([builder, needs]) => [builder, needs.toSorted()])),
    );
    const kept = passedBySet.get(rebuildOf) ?? new Map<string, BuildView>();
    const passed = new Map(kept);
    passedBySet.set(id, passed);

    for (const { builder, result, reusedFrom } of plan) {
      const attempts = builds.filter((build) => build.buildset === id && build.builder === builder);
      const actual = { result, reusedFrom, isBuilt: attempts.length > 0 };
      const request = `${builder} in set ${id}`;
      const needed = GRAPH[builder].flatMap((need) => passed.get(need) ?? []);
      if (kept.has(builder)) {
        const original = { builder, number: kept.get(builder).number };
        expect(actual, request).toEqual({ result: 'success', reusedFrom: original, isBuilt: false });
        figures.reused += 1;
      } else if (needed.length < GRAPH[builder].length) {
        expect(actual, request).toEqual({ result: 'skipped', reusedFrom: null, isBuilt: false });
        figures.skipped += 1;
      } else {
        expect(actual, request).toEqual({ result: attempts[0]?.result, reusedFrom: null, isBuilt: true });
        for (const attempt of attempts) await auditAttempt(attempt, needed);
        if (result === 'success') passed.set(builder, attempts[0]);
      }
    }
  }
  return figures;
}
