import type { Store } from '../store/store.ts';
import { Evidence } from './evidence.ts';

type Tables = Pick<Store, 'builds' | 'buildsets' | 'findings' | 'flakes' | 'steps'>;

const BUILDS_TO_COMPARE = 5;
const MAX_TESTS = 200;

/** Records the tests that a finished build and another of its revision disagree about. */
export function recordFlakes(store: Tables, evidence: Evidence, now: number): void {
  const { id, builder, revision } = evidence.build;
  for (const test of store.findings.retried(id, MAX_TESTS))
    store.flakes.add(builder, test, revision ?? '', now);
  if (revision === null) return;

  const compare = (failing: Evidence, passing: Evidence): void => {
    for (const { step, suite, test } of failing.failuresOfCommit(MAX_TESTS)) {
      if (test !== null && passing.outcomeOf({ step, suite, test }) === 'passed')
        store.flakes.add(builder, { suite, name: test }, revision, now);
    }
  };
  for (const build of store.builds.ofRevision(builder, revision, BUILDS_TO_COMPARE + 1)) {
    if (build.id === id) continue;
    const other = new Evidence(store, build);
    compare(evidence, other);
    compare(other, evidence);
  }
}
