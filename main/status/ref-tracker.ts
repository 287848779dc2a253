import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Logger } from 'pino';
import { TimeSlice } from '../../agent/protocol/time-slice.ts';
import type { Clock } from '../concurrency/clock.ts';
import { Turns } from '../concurrency/turns.ts';
import type { Change, NewChange } from '../model/source/change.ts';
import { isPullRequest } from '../model/source/pull-request.ts';
import { isBranch } from '../model/source/tag.ts';
import type { Repository, Revision } from '../sdk/repository.ts';
import type { Ref, RefName } from '../store/status/refs.ts';
import type { Store } from '../store/store.ts';
import { MAX_COMMITS_PER_MOVE } from './plan-move.ts';
import { refOf } from './ref-history.ts';
import type { RefWriter } from './ref-writer.ts';

interface Deps {
  readonly store: Pick<Store, 'commits' | 'refs' | 'replayable'>;
  readonly clock: Clock;
  readonly log: Logger;
  readonly writer: RefWriter;
  repositories(): ReadonlyMap<string, Repository>;
  /** Called inside the transaction that records the deletion. */
  onDeleted(ref: RefName): void;
}

interface Polled {
  readonly defaultBranch?: string;
  readonly changes: readonly Pick<NewChange, 'branch' | 'revision'>[];
}

/** The most commits that are read at once for all branches but the default one. */
const MAX_BRANCH_COMMITS = 5000;

/**
 * Keeps the stored refs in step with the repositories. Where a repository can give its commits' parents, it alone says
 * where its branches are, since a hook's report or a checkout may be of any commit. Other refs follow their changes.
 */
export class RefTracker {
  private readonly turns = new Map<string, Turns>();
  /** The repositories for which a fetch is waiting for its turn. */
  private readonly due = new Set<string>();
  private isClosed = false;

  constructor(private readonly deps: Deps) {}

  /** Call it before the poll's changes are taken in, so that their builds find their commits. */
  onPolled(name: string, { defaultBranch, changes }: Polled): Promise<void> {
    return this.inTurn(name, (repository) => {
      const { refs } = this.deps.store;
      if (defaultBranch !== undefined && defaultBranch !== refs.defaultBranch(name))
        refs.setDefaultBranch(name, defaultBranch);
      const others = changes.flatMap(({ branch, revision }) => (isBranch(branch) ? [] : (revision ?? [])));
      return this.follow(name, repository, others);
    });
  }

  /** Call it inside the transaction that stores the changes. */
  onChanges(changes: readonly Change[]): void {
    const { store, writer } = this.deps;
    const newest = new Map<string, Change>();
    for (const change of changes.filter(({ overtakenBy }) => !overtakenBy)) {
      const ref = refOf(store, change);
      if (this.followsParents(ref)) newest.set(JSON.stringify(ref), change);
      else if (change.revision !== null) writer.moveTo(ref, change.revision, change.receivedAt);
    }
    for (const change of newest.values()) {
      const ref = refOf(store, change);
      if (store.refs.find(ref)?.revision !== change.revision) this.fetchSoon(ref.repository);
    }
  }

  /** Call it when a checkout has found its revision. `isLatest` if it asked for no particular one. */
  async onResolved(name: string, { branch, revision }: Revision, isLatest: boolean): Promise<void> {
    const { store, clock, writer } = this.deps;
    const ref = refOf(store, { repository: name, branch });
    const stored = store.refs.find(ref);
    const hasGraph = this.deps.repositories().get(name)?.graph !== undefined;
    const isHead = stored?.revision === revision && stored.deletedAt === null;
    if (hasGraph && (!stored || !store.commits.has(name, revision) || (isLatest && !isHead)))
      await this.inTurn(name, (repository) => this.follow(name, repository, [revision]));
    if (this.isClosed || this.followsParents(ref)) return;
    // A slower checkout may come after the change of a newer commit.
    const isNew = isLatest ? !store.refs.firstEntryOf(name, revision, ref.name) : !store.refs.find(ref);
    if (isNew) store.replayable(() => writer.moveTo(ref, revision, clock.now()));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.turns.values()].map((turns) => turns.settled()));
  }

  private followsParents({ repository, name }: RefName): boolean {
    return isBranch(name) && this.deps.repositories().get(repository)?.graph !== undefined;
  }

  /** A hook may report a push that no poll has seen, or ever will. */
  private fetchSoon(name: string): void {
    if (this.due.has(name)) return;
    this.due.add(name);
    void this.inTurn(name, async (repository) => {
      this.due.delete(name);
      await repository.graph?.fetch();
      await this.follow(name, repository, []);
    });
  }

  /**
   * Runs work after the repository's earlier work. An error is only logged, so that it blocks no poll or build, and
   * the next of those tries again.
   */
  private inTurn(name: string, work: (repository: Repository) => Promise<void>): Promise<void> {
    const turns = this.turns.get(name) ?? new Turns();
    this.turns.set(name, turns);
    return turns.take(async () => {
      const repository = this.deps.repositories().get(name);
      try {
        if (repository && !this.isClosed) await work(repository);
      } catch (error) {
        if (!this.isClosed)
          this.deps.log.warn({ err: error, repository: name }, 'Its branches could not be read');
      }
    });
  }

  /** Records the repository's refs as last fetched, and the commits of `others` too. */
  private async follow(name: string, repository: Repository, others: readonly string[]): Promise<void> {
    const { store, clock, writer } = this.deps;
    const { graph } = repository;
    // Without a commit graph, changes may name branches that the repository never lists. So only a branch that it
    // has listed before can count as deleted.
    if (!graph)
      return this.recordListing(name, await repository.branches(), ({ isListed }) => isListed === 1);

    const { branches, tags } = await graph.refs();
    const trunk = store.refs.defaultBranch(name) ?? '';
    const heads = new Map(
      store.refs
        .list(name)
        .flatMap((ref) => (ref.isListed && ref.revision ? [[ref.name, ref.revision]] : [])),
    );
    // The default branch comes first, so that the others fork from it.
    const moved = [...branches]
      .filter(([branch, tip]) => heads.get(branch) !== tip)
      .sort(([one], [other]) => Number(other === trunk) - Number(one === trunk));
    const known = [...heads.values()];
    const [trunkTip] = moved.flatMap(([branch, tip]) => (branch === trunk ? tip : []));
    const read = async (tips: readonly string[], limit: number): Promise<void> => {
      const unknown = [...new Set(tips)].filter((tip) => !store.commits.has(name, tip));
      if (unknown.length === 0) return;
      const commits = await graph.commits(unknown, known, limit);
      // Oldest first, so that a tip is not stored without its ancestors.
      await this.inBatches(commits.toReversed(), (commit) => store.commits.add(name, commit));
      known.push(...unknown);
    };
    if (trunkTip) await read([trunkTip], 2 * MAX_COMMITS_PER_MOVE);
    await read([...moved.map(([, tip]) => tip), ...others], MAX_BRANCH_COMMITS);

    await this.inBatches(moved, ([branch, tip]) => {
      // A branch that is seen for the first time is as recent as its commit, so that old ones do not pass for active.
      const time = heads.size > 0 ? clock.now() : (store.commits.find(name, tip)?.committedAt ?? 0);
      writer.moveTo({ repository: name, name: branch }, tip, time);
    });
    await this.recordListing(name, [...branches.keys(), ...tags], (ref) => !isPullRequest(ref.name));
  }

  private async recordListing(
    repository: string,
    names: readonly string[],
    mustBeListed: (ref: Ref) => boolean,
  ): Promise<void> {
    const { store, clock } = this.deps;
    // An empty listing is that of a repository which has not been read yet.
    if (names.length === 0) return;
    const listed = new Set(names);
    const changed = store.refs
      .list(repository)
      .filter((ref) => (listed.has(ref.name) ? !ref.isListed : mustBeListed(ref)));
    await this.inBatches(changed, ({ name }) => {
      if (listed.has(name)) store.refs.markListed({ repository, name });
      else {
        store.refs.markDeleted({ repository, name }, clock.now());
        this.deps.onDeleted({ repository, name });
      }
    });
  }

  /** Writes in short transactions, with turns of the event loop between. What a power cut undoes is read again. */
  private async inBatches<Item>(items: readonly Item[], write: (item: Item) => void): Promise<void> {
    let done = 0;
    while (done < items.length && !this.isClosed) {
      const slice = new TimeSlice();
      this.deps.store.replayable(() => {
        do write(items[done++] as Item);
        while (done < items.length && !slice.isOver);
      });
      await nextTurn();
    }
  }
}
