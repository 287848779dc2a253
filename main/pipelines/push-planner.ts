import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import type { Clock } from '../concurrency/clock.ts';
import { yieldIfDue } from '../concurrency/sliced.ts';
import { Turns } from '../concurrency/turns.ts';
import { messageOf } from '../errors/user-error.ts';
import type { Submission } from '../model/buildset.ts';
import type { Change } from '../model/source/change.ts';
import type { Announce } from '../model/events.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import type { RefBuilder, RefCommit } from '../store/pipelines.ts';
import type { RefName } from '../store/status/refs.ts';
import type { Store } from '../store/store.ts';
import { computedFrom } from './computed-matrix.ts';
import type { BuilderListing } from './listing.ts';
import { planChanges, type PlanDeps, type ReadCommit } from './plan-changes.ts';

interface Deps extends PlanDeps {
  readonly store: PlanDeps['store'] & Pick<Store, 'buildsets' | 'definitions' | 'refs' | 'transaction'>;
  readonly clock: Clock;
  readonly log: Logger;
  readonly announce: Announce;
  readonly listing: BuilderListing;
  submit(submission: Submission): number;
  /** Called in the transaction that plans a push with no errors, with its build set if it has one. */
  onPlanned(commit: RefCommit, buildset: number | undefined): void;
  /** The listed builders of a pipeline are different. */
  onListed(): void;
  /** Called in the transaction in which a ref stops defining a builder. */
  onRemoved(): void;
  /** Called in the transaction that stores a commit's errors. An empty list clears them. */
  onErrors(commit: RefCommit, errors: readonly ConfigError[]): void;
}

const RETRY_MS = 30_000;

/**
 * Turns the changes of repositories with a pipeline into build sets. Reading a commit takes time, so a change is
 * stored as unplanned in its own transaction, and stays so until the transaction that submits its set.
 */
export class PushPlanner {
  private state: 'new' | 'open' | 'closed' = 'new';
  /** A repository's work is done in order, and a slow origin holds up no other. */
  private readonly turns = new Map<string, Turns>();
  private readonly due = new Set<string>();
  /** By repository, the default branch that has been read under the present configuration. */
  private readonly defaultsRead = new Map<string, string>();
  private lastError = '';
  private configurations = 0;
  private cancelRetry: (() => void) | undefined;

  constructor(private readonly deps: Deps) {}

  /**
   * Call this after each load of `farm.yaml`. Pushes that had errors are planned again, since a new grant or plugin
   * may have fixed them.
   */
  configure(): void {
    const { store, listing } = this.deps;
    const names = this.repositories();
    this.state = 'open';
    this.configurations++;
    this.defaultsRead.clear();
    store.pipelines.keepRepositories(names);
    store.pipelines.retryBranches();
    for (const name of names) {
      listing.refresh(name);
      this.wake(name);
    }
  }

  onChanges(changes: readonly Change[]): void {
    for (const { id, repository, branch } of changes) {
      // Until farm.yaml has been read, any repository may turn out to have a pipeline.
      if (repository === null || (this.state !== 'new' && !this.hasPipeline(repository))) continue;
      const ref = branch ?? this.deps.store.refs.defaultBranch(repository);
      if (ref !== undefined) this.deps.store.pipelines.addUnplanned(id, repository, ref);
      this.wake(repository);
    }
  }

  onRefDeleted({ repository, name }: RefName): void {
    this.deps.store.pipelines.removeRef(repository, name);
    this.wake(repository);
  }

  /** Plans what is due, and lists what has changed. Many calls lead to one round. */
  wake(repository: string): void {
    if (!this.isOpen() || !this.hasPipeline(repository) || this.due.has(repository)) return;
    this.due.add(repository);
    void this.turnsOf(repository).take(async () => {
      this.due.delete(repository);
      await this.attempt(repository, () => this.runRound(repository));
    });
  }

  /** Call it in the transaction that builds a commit by hand, whose errors therefore no longer hold. */
  onBuiltByHand(commit: RefCommit): void {
    const { pipelines, changes } = this.deps.store;
    if (pipelines.errorsOf(commit).length === 0) return;
    this.setErrors(commit, [], null);
    const waiting = pipelines.unplanned(commit.repository, commit.branch);
    pipelines.markPlanned(waiting.filter((id) => changes.find(id)?.revision === commit.revision));
  }

  /**
   * Gives a ref the builders of a matrix that was computed for it. Only its newest commit takes any away, so that a
   * late or repeated build of an older one cannot hide a failure.
   */
  onMatrixComputed(buildsetId: number, builders: readonly BuilderDefinition[]): void {
    const { buildsets, definitions, pipelines } = this.deps.store;
    const buildset = buildsets.get(buildsetId);
    const { repository, branch } = buildset;
    if (repository === null || branch === null || !policyOf(buildset).belongsToRef) return;
    const before = pipelines.buildersOf(repository, branch);
    const job = before.find(({ builder }) => builder === builders[0]?.group);
    if (!job) return;
    const isNewest = job.revision === buildset.revision;
    const ids = new Map<string, number>();
    for (const row of before) {
      if (!isNewest || computedFrom(row.builder) !== job.builder) ids.set(row.builder, row.definition);
      if (row === job) for (const builder of builders) ids.set(builder.name, definitions.add(builder));
    }
    this.setBuilders({ repository, branch, revision: job.revision }, before, ids);
    this.wake(repository);
  }

  async close(): Promise<void> {
    this.state = 'closed';
    this.cancelRetry?.();
    await Promise.all([...this.turns.values()].map((turns) => turns.settled()));
  }

  private async runRound(repository: string): Promise<void> {
    const { store } = this.deps;
    this.relist(repository);
    for (const branch of store.pipelines.dueRefs(repository))
      await this.attempt(repository, () => this.planRef({ repository, branch }));
    const branch = this.isOpen() ? store.refs.defaultBranch(repository) : undefined;
    if (branch !== undefined && branch !== this.defaultsRead.get(repository))
      await this.readDefaultBranch(repository, branch);
  }

  private async planRef(ref: Omit<RefCommit, 'revision'>): Promise<void> {
    const { store } = this.deps;
    const isValid = this.whileConfigured();
    const ids = store.pipelines.unplanned(ref.repository, ref.branch);
    const { tip, outcome } = await planChanges(this.deps, ref, ids);
    if (tip) await this.storeBuilders(tip, isValid);
    if (!isValid()) return;
    store.transaction(() => {
      store.pipelines.postpone(ids);
      this.deps.announce({ type: 'repository', name: ref.repository });
      if (!outcome) return;
      const { commit, changes, errors, submission } = outcome;
      if (errors.length === 0) {
        store.pipelines.markPlanned(changes);
        this.deps.onPlanned(commit, submission && this.deps.submit(submission));
      }
      this.setErrors(commit, errors, changes.at(-1) ?? null);
    });
  }

  /** Lists the builders of a pipeline that has had no push yet, or that a new configuration reads differently. */
  private async readDefaultBranch(repository: string, branch: string): Promise<void> {
    const { store, reader } = this.deps;
    const isValid = this.whileConfigured();
    const { revision } = await reader.repository(repository).resolve({ branch, revision: null });
    const commit = { repository, branch, revision };
    const pipeline = await reader.read(commit);
    await this.storeBuilders({ commit, pipeline }, isValid);
    if (!isValid()) return;
    this.defaultsRead.set(repository, branch);
    // The errors of a commit that came as a change are set when that is planned.
    if (store.changes.branchesOf(repository, revision).includes(branch)) return;
    store.transaction(() => this.setErrors(commit, pipeline.errors, null));
  }

  /** A ref whose files have errors keeps the builders that it had. */
  private async storeBuilders({ commit, pipeline }: ReadCommit, isValid: () => boolean): Promise<void> {
    const { builders, errors } = pipeline;
    const { store } = this.deps;
    if (errors.length > 0) return;
    // Storing, listing and then submitting the definitions each get a turn, since there may be megabytes of them.
    await yieldIfDue();
    if (!isValid() || store.refs.find({ ...commit, name: commit.branch })?.deletedAt) return;
    store.transaction(() => {
      const before = store.pipelines.buildersOf(commit.repository, commit.branch);
      const computed = Map.groupBy(before, ({ builder }) => computedFrom(builder));
      const ids = new Map<string, number>();
      for (const [name, builder] of builders) {
        ids.set(name, store.definitions.add(builder));
        // The builders of a computed matrix stay until it is computed again.
        if (builder.pipeline?.job?.placement)
          for (const row of computed.get(name) ?? []) ids.set(row.builder, row.definition);
      }
      this.setBuilders(commit, before, ids);
    });
    await yieldIfDue();
    if (this.isOpen()) this.relist(commit.repository);
    await yieldIfDue();
  }

  private setBuilders(
    commit: RefCommit,
    before: readonly RefBuilder[],
    ids: ReadonlyMap<string, number>,
  ): void {
    this.deps.store.pipelines.setBuilders(commit, ids);
    if (before.some(({ builder }) => !ids.has(builder))) this.deps.onRemoved();
  }

  private setErrors(commit: RefCommit, errors: readonly ConfigError[], change: number | null): void {
    const { pipelines } = this.deps.store;
    const isKnown = isDeepStrictEqual(pipelines.errorsOf(commit), errors);
    pipelines.setErrors(commit, errors, change);
    if (isKnown) return;
    this.deps.announce({ type: 'repository', name: commit.repository });
    this.deps.onErrors(commit, errors);
  }

  private relist(repository: string): void {
    if (this.deps.listing.refresh(repository)) this.deps.onListed();
  }

  /**
   * Runs some work, and tries again later if it fails, as when the origin is unreachable. Nothing is lost, since
   * the changes stay stored as unplanned.
   */
  private async attempt(repository: string, work: () => Promise<void>): Promise<void> {
    try {
      if (this.isOpen()) await work();
    } catch (error) {
      if (!this.isOpen()) return;
      const message = `The pipeline of ${repository} cannot be read, and will be tried again: ${messageOf(error)}`;
      if (message !== this.lastError) this.deps.log.warn({ err: error }, message);
      this.lastError = message;
      this.cancelRetry ??= this.deps.clock.after(RETRY_MS, () => {
        this.cancelRetry = undefined;
        for (const name of this.repositories()) this.wake(name);
      });
    }
  }

  private turnsOf(repository: string): Turns {
    const turns = this.turns.get(repository) ?? new Turns();
    this.turns.set(repository, turns);
    return turns;
  }

  private repositories(): string[] {
    return [...this.deps.farm().repositories.keys()].filter((name) => this.hasPipeline(name));
  }

  private hasPipeline(repository: string): boolean {
    return this.deps.farm().repositories.get(repository)?.pipeline !== undefined;
  }

  /** Tells whether what is read from now on may still be stored. After a reload, the next round reads it again. */
  private whileConfigured(): () => boolean {
    const { configurations } = this;
    return () => this.isOpen() && this.configurations === configurations;
  }

  private isOpen(): boolean {
    return this.state === 'open';
  }
}
