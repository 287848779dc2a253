import type { Outcome } from '../../model/problem.ts';
import type { Commit } from '../../sdk/repository.ts';

export interface History {
  readonly commits: ReadonlyMap<string, Pick<Commit, 'parents'>>;
  /** Undefined for a revision that has not been built. */
  outcomeOf(revision: string): Outcome | undefined;
}

/** Where the failure begins, as far as is known. */
interface Boundary {
  /** The revisions that would narrow it further. None once it is as narrow as can be. */
  readonly wanted: string[];
  /** The commits that may have caused the failure, oldest first. The last of them has failed. */
  readonly suspects: string[];
  /** The commit before the suspects. Null if it does not pass, or there is none. */
  readonly good: string | null;
}

/** A merge whose branch is being searched, and the commit that passed before it. */
interface Entry {
  readonly merge: string;
  readonly good: string;
}

/** Searches the first parents of `bad`, and then the branch that a merge to blame brought in. */
export function narrow(history: History, bad: string, capacity: number): Boundary {
  const found = narrowChain(history, firstParents(history, bad, new Set()), capacity);
  const isExact = found.suspects.length === 1 && found.wanted.length === 0;
  return isExact ? found : { ...found, suspects: notCleared(history, found.suspects.at(-1) ?? bad) };
}

function narrowChain(history: History, chain: string[], capacity: number, entry?: Entry): Boundary {
  const found = findBoundary(history, chain, capacity, entry);
  const { wanted, good } = found;
  const [merge, ...others] = found.suspects;
  if (wanted.length > 0 || good === null || !merge || others.length > 0 || merge === entry?.merge)
    return found;

  const [first = good, ...sides] = history.commits.get(merge)?.parents ?? [];
  const mainline = ancestorsOf(history, [first, good]);
  for (const side of sides) {
    const branch = firstParents(history, side, mainline);
    if (branch.length === 0) continue;
    const inside = narrowChain(history, [...branch, merge], capacity, { merge, good });
    // A branch that is sound, or was broken before it began, leaves the merge to blame.
    if (inside.wanted.length > 0 || (inside.good !== null && inside.suspects[0] !== merge)) return inside;
  }
  return found;
}

/**
 * Finds the boundary in a chain that ends in a failure. The commit before the chain is assumed to pass, and is
 * built only once nothing else is left.
 */
function findBoundary(history: History, chain: string[], capacity: number, entry?: Entry): Boundary {
  const lastPass = chain.findLastIndex((revision) => history.outcomeOf(revision) === 'passed');
  const after = chain.slice(lastPass + 1);
  const suspects = after.slice(
    0,
    after.findIndex((revision) => history.outcomeOf(revision) === 'failed') + 1,
  );
  const good = chain[lastPass] ?? history.commits.get(chain[0] ?? '')?.parents[0] ?? null;
  const wanted = choose(history, suspects.slice(0, -1), capacity);
  if (wanted.length > 0 || good === null) return { wanted, suspects, good };

  const outcome = history.outcomeOf(good);
  if (outcome === undefined) return { wanted: [good], suspects, good };
  // Where a branch began at a commit that cannot be tested, the last good commit of the main line is used in its place.
  const fallback = outcome === 'unknown' ? entry?.good : undefined;
  return { wanted: [], suspects, good: outcome === 'passed' ? good : (fallback ?? null) };
}

/** Spreads the builds evenly over a stretch that has none. Commits that could not be tested separate the stretches. */
function choose(history: History, candidates: string[], capacity: number): string[] {
  const stretches: string[][] = [[]];
  for (const revision of candidates) {
    if (history.outcomeOf(revision) === undefined) stretches.at(-1)?.push(revision);
    else stretches.push([]);
  }
  // What lies between two commits that do not compile is likely not to compile either.
  const outer = [stretches[0] ?? [], stretches.at(-1) ?? []].filter(({ length }) => length > 0);
  const stretch = (outer.length > 0 ? outer : stretches).reduce((a, b) => (b.length > a.length ? b : a));
  const count = Math.min(capacity, stretch.length);
  return Array.from({ length: count }, (_, index) => {
    const position = Math.floor(((index + 1) * (stretch.length + 1)) / (count + 1));
    return stretch[position - 1] ?? '';
  });
}

/** The ancestors of a failing commit that no passing commit has, merged branches included. The failing one is last. */
function notCleared(history: History, failing: string): string[] {
  const past = [...ancestorsOf(history, [failing])].reverse();
  const cleared = ancestorsOf(
    history,
    past.filter((revision) => history.outcomeOf(revision) === 'passed'),
  );
  return past.filter((revision) => history.commits.has(revision) && !cleared.has(revision));
}

/** The chain of first parents that leads to `tip`, oldest first. */
function firstParents({ commits }: History, tip: string, excluded: ReadonlySet<string>): string[] {
  const chain: string[] = [];
  for (let at = tip; commits.has(at) && !excluded.has(at); at = commits.get(at)?.parents[0] ?? '')
    chain.push(at);
  return chain.reverse();
}

function ancestorsOf({ commits }: History, tips: string[]): Set<string> {
  const ancestors = new Set(tips);
  for (const revision of ancestors)
    for (const parent of commits.get(revision)?.parents ?? []) ancestors.add(parent);
  return ancestors;
}
