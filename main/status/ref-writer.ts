import type { Announce } from '../model/events.ts';
import { kindOf, policyOf } from '../model/policy.ts';
import type { HistoryEntry, RefName } from '../store/status/refs.ts';
import type { Store } from '../store/store.ts';
import { type Graph, type Move, planMove } from './plan-move.ts';
import { headOf, nearestVerdicts } from './ref-history.ts';

/** Adds to the histories of refs. Call it inside a transaction. */
export class RefWriter {
  constructor(
    private readonly store: Pick<Store, 'commits' | 'refs' | 'verdicts'>,
    private readonly announce: Announce,
  ) {}

  /**
   * Makes a revision the head of a ref. Where the commit's parents are known, the ref's history follows them.
   * Elsewhere the commit is taken to come after the present head.
   */
  moveTo(ref: RefName, revision: string | null, time: number): HistoryEntry {
    const { store } = this;
    const { repository, name } = ref;
    const stored = store.refs.find(ref);
    const head = stored?.deletedAt === null ? store.refs.entry(stored.head) : undefined;
    const policy = policyOf({ kind: kindOf({ branch: name }), trust: 'trusted' });
    const hasParents = revision !== null && store.commits.has(repository, revision);
    const isShared = Number(hasParents && policy.countsForBranches);
    // A history that was written without parents is written again once they are known.
    const from = head?.isShared === isShared ? head : undefined;
    if (from?.revision === revision) return from;

    const move: Move<HistoryEntry> | undefined =
      policy.inheritsVerdicts && hasParents
        ? planMove(this.graphOf(ref, isShared), from?.revision ?? undefined, revision)
        : undefined;
    const goesOn = move ? move.kind === 'forward' : policy.inheritsVerdicts;
    const base = move?.kind === 'fork' ? move.base : undefined;
    let place = goesOn && head ? head : { segment: null, base: base?.id ?? null };
    let changesVerdicts = !goesOn;
    const add = (each: string | null): HistoryEntry => {
      const { segment, base } = place;
      const entry = store.refs.addEntry({ segment, base, repository, ref: name, revision: each, isShared });
      if (store.verdicts.placeAll(entry)) changesVerdicts = true;
      place = entry;
      return entry;
    };
    for (const each of move?.revisions.slice(0, -1) ?? []) add(each);
    const tip = add(revision);
    store.refs.move(ref, tip.id, time);
    if (changesVerdicts && name === store.refs.defaultBranch(repository)) this.announceBuilders([head, tip]);
    return tip;
  }

  /** Returns the head of a ref, and creates a head if the ref has none. */
  ensureHead(ref: RefName, revision: string | null, time: number): HistoryEntry {
    return headOf(this.store, ref) ?? this.moveTo(ref, revision, time);
  }

  /** A force push or a fast-forward can change a builder's status, though it has built nothing. */
  private announceBuilders(heads: readonly (HistoryEntry | undefined)[]): void {
    for (const { builder } of heads.flatMap((head) => nearestVerdicts(this.store, head)))
      this.announce({ type: 'builder', name: builder });
  }

  private graphOf({ repository, name }: RefName, isShared: number): Graph<HistoryEntry> {
    const { commits, refs } = this.store;
    const trunk = refs.defaultBranch(repository);
    const onTrunk = (revision: string): HistoryEntry | undefined =>
      trunk === undefined ? undefined : refs.firstSharedEntry(repository, revision, trunk);
    return {
      parentsOf: (revision) => commits.parentsOf(repository, revision),
      isOnDefaultBranch: (revision) => onTrunk(revision) !== undefined,
      // An entry of the default branch is preferred, since it has the fewest segments to search.
      entryOf: (revision) =>
        isShared
          ? (onTrunk(revision) ?? refs.firstSharedEntry(repository, revision))
          : refs.firstEntryOf(repository, revision, name),
    };
  }
}
