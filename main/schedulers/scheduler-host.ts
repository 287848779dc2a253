import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import type { Clock } from '../concurrency/clock.ts';
import { messageOf } from '../errors/user-error.ts';
import type { Submission } from '../model/buildset.ts';
import type { Change } from '../model/source/change.ts';
import type { Announce } from '../model/events.ts';
import type { SchedulerDefinition } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import { isPullRequest } from '../model/source/pull-request.ts';
import { isTag } from '../model/source/tag.ts';
import { callFunction, type Catalog, type Configuration, lookUp } from '../sdk/catalog.ts';
import type { Scheduler, SchedulerSubmission, SchedulerType } from '../sdk/scheduler.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import type { Held } from '../store/history.ts';
import type { Setting } from '../store/settings.ts';
import type { Store } from '../store/store.ts';
import { summarise } from './finished-buildset.ts';
import { heldBy, joinHeld } from './held.ts';

export interface HostDeps {
  readonly store: Pick<Store, 'builds' | 'buildsets' | 'changes' | 'requests' | 'settings' | 'transaction'>;
  readonly clock: Clock;
  readonly log: Logger;
  readonly announce: Announce;
  submit(submission: Submission): void;
}

interface Hosted {
  readonly definition: SchedulerDefinition;
  readonly type: SchedulerType;
  readonly stored: Setting<unknown>;
  nextRun: number | null;
  error: string | null;
}

// Timers stand still while the machine sleeps, so a long wait is split into short ones.
const LONGEST_WAIT_MS = 30_000;
// Keeps a scheduler whose timer throws, or stays due, from spinning.
const SHORTEST_REPEAT_MS = 1000;

/** Calls the schedulers' hooks, each in a transaction with its stored state, and keeps their timers. */
export class SchedulerHost {
  private hosted = new Map<string, Hosted>();
  private catalog: Pick<Catalog, 'functions'> = { functions: {} };
  private repositories: ReadonlyMap<string, unknown> = new Map();
  private isConfigured = false;
  /** The changes that arrived while no scheduler ran, as when farm.yaml had errors at the start. */
  private readonly unheard: Setting<number[]>;
  private readonly listeners: Setting<string[]>;
  private armedAt = -Infinity;
  private cancelTimer: (() => void) | undefined;

  constructor(private readonly deps: HostDeps) {
    this.unheard = deps.store.settings.of('unheardChanges');
    this.listeners = deps.store.settings.of('changeListeners');
  }

  configure(configuration: Configuration): void {
    const before = this.hosted;
    this.catalog = configuration.catalog;
    this.repositories = configuration.farm.repositories;
    this.hosted = new Map();
    for (const [name, definition] of configuration.farm.schedulers) {
      const type = lookUp(configuration.catalog.schedulers, definition.type);
      const earlier = before.get(name);
      const isSame = earlier?.type === type && isDeepStrictEqual(earlier.definition, definition);
      const stored = this.deps.store.settings.of(`scheduler/${definition.type}/${name}`);
      const hosted = isSame ? earlier : { definition, type, stored, nextRun: null, error: null };
      this.hosted.set(name, hosted);
      if (isSame) continue;
      this.invoke(hosted, (scheduler) => {
        type.onStart?.(scheduler);
        type.correctTimes?.(scheduler);
      });
    }
    this.isConfigured = true;
    const { store } = this.deps;
    store.transaction(() => {
      for (const id of this.unheard.get() ?? []) this.onChange(store.changes.get(id));
      this.unheard.delete();
      this.listeners.set([...this.hosted].filter(([, { type }]) => 'onChange' in type).map(([name]) => name));
    });
    this.arm();
  }

  /**
   * Tells the schedulers of new changes. Each gets them in one transaction if possible, since its stored state may
   * list thousands of branches.
   */
  onChange(...arrived: Change[]): void {
    if (!this.isConfigured) this.unheard.set([...(this.unheard.get() ?? []), ...arrived.map(({ id }) => id)]);
    // A commit that is heard of late must not take a branch's builds back in time.
    const { changes } = this.deps.store;
    const arrivals = arrived.map((change) => {
      const newer = change.overtakenBy ? changes.find(change.overtakenBy) : undefined;
      return newer
        ? { change: { ...change, revision: newer.revision }, served: changes.schedulersOf(newer.id) }
        : { change, served: [] as (string | null)[] };
    });
    for (const hosted of this.hosted.values()) {
      const { type, definition } = hosted;
      const heard = arrivals
        .filter(({ served }) => !served.includes(definition.name))
        .map(({ change }) => change)
        .filter(({ branch }) => !isPullRequest(branch) || type.hearsPullRequests)
        .filter(({ branch }) => !isTag(branch) || type.hearsTags);
      if (!type.onChange || heard.length === 0) continue;
      const tell = (some: Change[]): boolean =>
        this.invoke(hosted, (scheduler) => some.forEach((change) => type.onChange?.(scheduler, change)));
      // A change for which the hook throws must not take the others with it.
      if (!tell(heard) && heard.length > 1) for (const change of heard) tell([change]);
    }
    this.arm();
  }

  onBuildsetFinished(buildset: Buildset): void {
    const listeners = [...this.hosted.values()].filter(({ type }) => 'onBuildsetFinished' in type);
    if (listeners.length === 0 || !policyOf(buildset).startsDependents) return;
    const finished = summarise(this.deps.store, buildset);
    for (const hosted of listeners)
      this.invoke(hosted, (scheduler) => hosted.type.onBuildsetFinished?.(scheduler, finished));
    this.arm();
  }

  onRepositoryRenamed(from: string, to: string): void {
    for (const hosted of this.hosted.values()) {
      if (hosted.type.onRepositoryRenamed)
        this.invoke(hosted, (scheduler) => hosted.type.onRepositoryRenamed?.(scheduler, from, to));
    }
  }

  /** The changes and sets that schedulers may still submit. With no configuration, no type can be asked. */
  held(): Held {
    if (!this.isConfigured) return { changes: 'all', buildsets: 'all' };
    return joinHeld([...this.hosted.values()].map(({ type, stored }) => heldBy(type, stored.get())));
  }

  /** For each change that waits for a timer, by its id, when the first scheduler will submit it. */
  dueTimes(): Map<number, number> {
    const times = new Map<number, number>();
    for (const { type, stored, nextRun } of this.hosted.values()) {
      if (nextRun === null) continue;
      for (const { changes, dueAt } of type.waiting?.(stored.get()) ?? []) {
        if (dueAt !== null) for (const id of changes) times.set(id, Math.min(dueAt, times.get(id) ?? dueAt));
      }
    }
    return times;
  }

  /** The schedulers that heard changes under the last configuration, even one from before a restart. */
  lastListeners(): string[] {
    return this.listeners.get() ?? [];
  }

  status(name: string): { nextRun: number | null; error: string | null } {
    const { nextRun = null, error = null } = this.hosted.get(name) ?? {};
    return { nextRun, error };
  }

  /** Shows a message beside a scheduler, for code that serves it from outside its hooks. Null clears it. */
  warn(name: string, message: string | null): void {
    const hosted = this.hosted.get(name);
    if (hosted) hosted.error = message;
    this.deps.announce({ type: 'scheduler', name });
  }

  close(): void {
    this.isConfigured = false;
    this.hosted.clear();
    this.cancelTimer?.();
  }

  /** A type without `onRepositoryRenamed` may give a repository's former name. The changes have the present one. */
  private repositoryOf({ repository, changes = [] }: SchedulerSubmission): string | null | undefined {
    const change = changes.at(-1);
    if (!repository || this.repositories.has(repository) || change === undefined) return repository;
    return this.deps.store.changes.find(change)?.repository ?? repository;
  }

  private arm(): void {
    const { clock } = this.deps;
    this.cancelTimer?.();
    const hasGoneBack = clock.now() < this.armedAt;
    this.armedAt = clock.now();
    if (hasGoneBack) {
      for (const hosted of this.hosted.values())
        this.invoke(hosted, (scheduler) => hosted.type.correctTimes?.(scheduler));
    }
    const first = Math.min(...[...this.hosted.values()].map(({ nextRun }) => nextRun ?? Infinity));
    if (first === Infinity) return;
    this.cancelTimer = clock.after(Math.min(Math.max(first - clock.now(), 0), LONGEST_WAIT_MS), () => {
      const now = clock.now();
      const isDue = ({ nextRun }: Hosted): boolean => nextRun !== null && nextRun <= now;
      for (const hosted of [...this.hosted.values()].filter(isDue)) {
        this.invoke(hosted, (scheduler) => hosted.type.onTimer?.(scheduler));
        if (isDue(hosted)) hosted.nextRun = now + SHORTEST_REPEAT_MS;
      }
      this.arm();
    });
  }

  /** Gives false if the hook threw, in which case nothing of it is stored. */
  private invoke(hosted: Hosted, hook: (scheduler: Scheduler<unknown, unknown>) => void): boolean {
    const { store, clock, log, announce } = this.deps;
    const { name, options, builders, properties: schedulerProperties, priority } = hosted.definition;
    try {
      store.transaction(() => {
        const state = hosted.stored.get() ?? hosted.type.initialState();
        hook({
          name,
          options,
          state,
          now: clock.now(),
          submit: (submission) =>
            this.deps.submit({
              ...submission,
              repository: this.repositoryOf(submission),
              scheduler: name,
              builders,
              schedulerProperties,
              priority,
            }),
          warn: (message) => (hosted.error = message),
          call: (functionName, ...args) => callFunction(this.catalog, functionName, ...args),
        });
        hosted.stored.set(state);
        const nextRun = hosted.type.nextRun?.(state, options) ?? null;
        hosted.nextRun = nextRun === null ? null : Math.max(nextRun, clock.now());
      });
      return true;
    } catch (error) {
      log.error({ err: error }, `The scheduler ${name} threw`);
      hosted.error = messageOf(error);
      return false;
    } finally {
      announce({ type: 'scheduler', name });
    }
  }
}
