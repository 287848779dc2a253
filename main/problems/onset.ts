import type { Subject } from '../model/problem.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';
import type { Evidence } from './evidence.ts';
import { branchOf, problemIn } from './problem-branch.ts';

type Tables = Pick<Store, 'builds' | 'buildsets' | 'commitRanges' | 'problems' | 'refs' | 'verdicts'>;

/** Where a run of failures began. */
type Onset = Pick<Problem, 'firstNumber' | 'goodNumber' | 'isNewTest' | 'commitRange'>;

interface NewFailure {
  readonly build: Build;
  readonly branch: string;
  readonly subject: Subject;
}

/**
 * Finds where a failure began. One that a branch has inherited began where it did on the other branch. `past` has
 * the nearest build first.
 */
export function onsetOf(store: Tables, { build, branch, subject }: NewFailure, past: Evidence[]): Onset {
  let first = build;
  for (const earlier of past) {
    const outcome = earlier.outcomeOf(subject);
    if (outcome === 'passed' || outcome === 'absent') {
      const commitRange = rangeBetween(store, earlier.build, first);
      const isNewTest = Number(outcome === 'absent');
      return { firstNumber: first.number, goodNumber: earlier.build.number, isNewTest, commitRange };
    }
    if (outcome !== 'failed' || branchOf(store, earlier.build) === branch) continue;
    const inherited = problemIn(store, earlier.build, subject);
    if (inherited) {
      const { firstNumber, goodNumber, isNewTest, commitRange } = inherited;
      return { firstNumber, goodNumber, isNewTest, commitRange };
    }
    first = earlier.build;
  }
  return { firstNumber: first.number, goodNumber: null, isNewTest: 0, commitRange: null };
}

function rangeBetween({ buildsets, commitRanges }: Tables, passed: Build, failed: Build): number | null {
  const { repository, branch, revision: bad } = failed;
  // The build that passed may have been started for another of the builder's repositories.
  const good =
    passed.repository === repository
      ? passed.revision
      : buildsets.revisionOf(buildsets.get(passed.buildset), { repository, branch });
  return repository && good && bad && good !== bad ? commitRanges.add({ repository, good, bad }) : null;
}
