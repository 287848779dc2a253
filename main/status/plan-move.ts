/** What is known of a repository's commits, as the ref that moves sees them. */
export interface Graph<Entry> {
  /** Undefined for a commit that is not known. */
  parentsOf(revision: string): readonly string[] | undefined;
  isOnDefaultBranch(revision: string): boolean;
  /** An entry of this commit whose verdicts the ref may inherit. */
  entryOf(revision: string): Entry | undefined;
}

/** The commits to add to a ref's history, oldest first, and what comes before them. */
export type Move<Entry> =
  | { readonly kind: 'forward'; readonly revisions: readonly string[] }
  | { readonly kind: 'fork'; readonly revisions: readonly string[]; readonly base: Entry | undefined };

/** One move adds at most this many commits. If it has more, the ref is taken to have moved forward. */
export const MAX_COMMITS_PER_MOVE = 100;

/** Plans how a ref's history gets from its head, if it has a head, to `tip`. */
export function planMove<Entry>(graph: Graph<Entry>, head: string | undefined, tip: string): Move<Entry> {
  const path = head === undefined ? undefined : pathTo(graph, head, tip);
  if (path) return { kind: 'forward', revisions: path };

  const revisions: string[] = [];
  for (let next: string | undefined = tip; next !== undefined; next = graph.parentsOf(next)?.[0]) {
    const base = graph.entryOf(next);
    // Even a ref that starts at a known commit has an entry of its own, to which the next move can add.
    if (base || graph.isOnDefaultBranch(next))
      return { kind: 'fork', revisions: next === tip ? [tip] : revisions, base };
    if (revisions.length === MAX_COMMITS_PER_MOVE) return { kind: 'forward', revisions };
    revisions.unshift(next);
  }
  return { kind: 'fork', revisions, base: undefined };
}

/**
 * The commits after `head` on a way to `tip`, if there is one. First parents are tried first, but a merge made by
 * `git pull` has the branch's former head as its second.
 */
function pathTo<Entry>(graph: Graph<Entry>, head: string, tip: string): string[] | undefined {
  const seen = new Set<string>();
  const search = (revision: string): string[] | undefined => {
    if (revision === head) return [];
    if (seen.has(revision) || seen.size === MAX_COMMITS_PER_MOVE) return undefined;
    seen.add(revision);
    // The default branch's history is stored already, and a fork from it costs no further search.
    if (graph.isOnDefaultBranch(revision)) return undefined;
    for (const parent of graph.parentsOf(revision) ?? []) {
      const path = search(parent);
      if (path) return [...path, revision];
    }
    return undefined;
  };
  return search(tip);
}
