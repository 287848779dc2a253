import type { BisectionState, Outcome, BisectResult } from '../../model/problem.ts';
import { shortRevision } from '../../model/source/revision.ts';
import { type History, narrow } from './narrow.ts';

export interface NextMove {
  readonly state: Exclude<BisectionState, 'stopped'>;
  readonly note: string;
  /** The revisions not yet ruled out. Null for all of them. */
  readonly suspects: string[] | null;
  /** What to build next, the most useful first. */
  readonly wanted: string[];
}

export interface Search {
  readonly commits: History['commits'];
  readonly bad: string;
  /** These include the pass and the failure that began the search. */
  readonly bisectResults: readonly BisectResult[];
  /** How many builds could run at once. */
  readonly capacity: number;
}

/** This many builds are enough for 64 commits. A shorter search spends the rest on confirming its verdict. */
const USUAL_BUILDS = 9;
const MAX_BUILDS = 100;

/**
 * Decides a bisection's next builds, or its verdict. It first repeats the failure, since most flaky tests
 * fail rarely. Then it narrows, and last it builds both sides of the boundary again.
 */
export function nextMove({ commits, bad, bisectResults, capacity }: Search): NextMove {
  const seen = Map.groupBy(bisectResults, ({ revision }) => revision);
  const count = (revision: string, outcome: Outcome): number =>
    seen.get(revision)?.filter((each) => each.outcome === outcome).length ?? 0;
  const outcomeOf = (revision: string): Outcome | undefined =>
    (['passed', 'failed', 'unknown'] as const).find((outcome) => count(revision, outcome) > 0);

  const flaky = [...seen.keys()].find((revision) => count(revision, 'passed') && count(revision, 'failed'));
  if (flaky) return verdict('flaky', `It both passed and failed on ${shortRevision(flaky)}.`, []);
  if (!commits.has(bad))
    return verdict('inconclusive', 'The branch was moved back to an older commit.', null);

  const { wanted, suspects, good } = narrow({ commits, outcomeOf }, bad, capacity);
  const ends = [bad, good, suspects.at(-1)].filter((revision) => typeof revision === 'string');
  const untestable = ends.find((revision) => count(revision, 'unknown') > 1);
  if (untestable)
    return verdict('inconclusive', `It did not run when ${shortRevision(untestable)} was built again.`, null);
  const builds = bisectResults.length - 2;
  if (builds >= MAX_BUILDS)
    return verdict('inconclusive', `It was not settled in ${MAX_BUILDS} builds.`, suspects);

  if (count(bad, 'failed') < 2) {
    const meanwhile = capacity > 1 ? narrow({ commits, outcomeOf }, bad, capacity - 1).wanted : [];
    return { state: 'running', note: 'Repeating the failure.', suspects: null, wanted: [bad, ...meanwhile] };
  }
  if (wanted.length > 0) return { state: 'running', note: 'Narrowing the suspects.', suspects, wanted };
  if (good === null)
    return verdict(
      'inconclusive',
      'It does not pass where this history parts from the last good build.',
      null,
    );

  const last = suspects.at(-1) ?? bad;
  const lacking = (passes: number, failures: number): string[] => [
    ...(count(last, 'failed') < failures ? [last] : []),
    ...(count(good, 'passed') < passes ? [good] : []),
  ];
  const needed = lacking(2, last === bad ? 3 : 2);
  // The order is reversed so that each side is built twice in a row, which exposes a test that fails every other
  // time.
  const extra = lacking(3, 3)
    .reverse()
    .slice(0, Math.max(USUAL_BUILDS - builds, 0));
  const unconfirmed = needed.length > 0 ? needed : extra;
  if (unconfirmed.length > 0)
    return { state: 'running', note: 'Confirming the verdict.', suspects, wanted: unconfirmed };
  return suspects.length === 1
    ? verdict(
        'found',
        `It failed ${count(last, 'failed')} times on this commit, and passed ${count(good, 'passed')} times before it.`,
        suspects,
      )
    : verdict(
        'range',
        `One of ${suspects.length} commits broke it. It could be run on only the last.`,
        suspects,
      );
}

function verdict(state: NextMove['state'], note: string, suspects: string[] | null): NextMove {
  return { state, note, suspects, wanted: [] };
}
