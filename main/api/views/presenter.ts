import type { WorkerFacts } from '../../../agent/protocol/commands.ts';
import type { Repositories } from '../../changes/repositories.ts';
import type { LiveConfig } from '../../config/live-config.ts';
import {
  type BuilderDefinition,
  type Farm,
  repositoriesOf,
  type RepositoryDefinition,
  type SchedulerDefinition,
  type WorkerDefinition,
} from '../../model/farm.ts';
import type { BuilderView } from '../../model/views/builds/builder.ts';
import type { RepositoryView } from '../../model/views/starting/change.ts';
import type { FarmView } from '../../model/views/farm/farm.ts';
import { toTime } from '../../model/views/fields.ts';
import type { SchedulerView } from '../../model/views/starting/queue.ts';
import type { WorkerView } from '../../model/views/workers/worker.ts';
import type { BuilderListing } from '../../pipelines/listing.ts';
import { countOpenCauses } from '../../problems/causes.ts';
import type { Pauses } from '../../queue/pauses.ts';
import type { MissingSources } from '../../schedulers/missing-sources.ts';
import type { SchedulerHost } from '../../schedulers/scheduler-host.ts';
import { lookUp } from '../../sdk/catalog.ts';
import { buildOf, verdictOfBuilder } from '../../status/builder-status.ts';
import { type BuildFilter, isOnBranch } from '../../store/builds/build-filter.ts';
import type { Store } from '../../store/store.ts';
import type { Absences } from '../../workers/absences.ts';
import type { WorkerLabels } from '../../workers/worker-labels.ts';
import type { WorkerRegistry } from '../../workers/worker-registry.ts';
import { LazyList } from '../http/lazy-json.ts';
import { presentBrief, referenceTo } from './history.ts';
import { presentJob } from './job.ts';
import { stoppingOf } from './stopping.ts';

interface PresenterDeps {
  readonly version: string;
  readonly store: Pick<
    Store,
    | 'refs'
    | 'verdicts'
    | 'builds'
    | 'buildsets'
    | 'commitRanges'
    | 'commits'
    | 'flakes'
    | 'pipelines'
    | 'problems'
    | 'requests'
    | 'steps'
  >;
  readonly config: Pick<LiveConfig, 'current' | 'errors' | 'file' | 'loadedAt' | 'pending'>;
  readonly listing: Pick<BuilderListing, 'configuration'>;
  readonly pauses: Pauses;
  readonly disk: { readonly message: string | null };
  readonly database: { check(): string | null };
  readonly workers: Pick<WorkerRegistry, 'status' | 'condition' | 'isReachable' | 'onDemand' | 'stranded'>;
  readonly labels: Pick<WorkerLabels, 'of' | 'fits'>;
  readonly absences: Pick<Absences, 'missingSince'>;
  readonly schedulers: Pick<SchedulerHost, 'status'>;
  readonly missingSources: Pick<MissingSources, 'ofBuilder' | 'ofScheduler'>;
  readonly repositories: Pick<Repositories, 'poller'>;
}

const RECENT_BUILDS = 12;

/** Shows what `farm.yaml` and the pipelines define, together with what it is doing now. */
export class Presenter {
  private readonly buildersByWorker = new WeakMap<Farm, Map<string, string[]>>();

  constructor(private readonly deps: PresenterDeps) {}

  get definitions(): Farm {
    return this.deps.listing.configuration().farm;
  }

  /** Change sources are listed, and polled, with the repositories. */
  get polled(): ReadonlyMap<string, RepositoryDefinition> {
    return new Map([...this.definitions.repositories, ...this.definitions.changeSources]);
  }

  /** The default branches of the repositories that have been polled. */
  get defaultBranches(): string[] {
    return [...this.polled.keys()].flatMap(
      (name) => this.deps.repositories.poller(name)?.defaultBranch ?? [],
    );
  }

  farm(): FarmView {
    const { version, config, pauses } = this.deps;
    return {
      project: this.definitions.project,
      version,
      configFile: config.file,
      configLoadedAt: toTime(config.loadedAt),
      configErrors: config.errors,
      pendingConfig: config.pending,
      paused: pauses.isFarmPaused(),
      ...this.countProblems(),
      diskFull: this.deps.disk.message,
      databaseError: this.deps.database.check(),
      strandedInstances: this.deps.workers.stranded(),
    };
  }

  /** The farm's view is how a damaged database is reported, so it must not fail because of the damage. */
  private countProblems(): Pick<FarmView, 'openProblems' | 'openCauses'> {
    const { store } = this.deps;
    try {
      return { openProblems: store.problems.countOpen(), openCauses: countOpenCauses(store) };
    } catch (error) {
      if (this.deps.database.check() === null) throw error;
      return { openProblems: 0, openCauses: 0 };
    }
  }

  /** All builders, as a list to be written. `filter` chooses among their builds. */
  builders(filter: BuildFilter): LazyList<BuilderView> {
    const running = Map.groupBy(this.deps.store.builds.running(), ({ builder }) => builder);
    return LazyList.of([...this.definitions.builders.values()], (builder) =>
      this.builder(builder, filter, running.get(builder.name) ?? []),
    );
  }

  builder(
    definition: BuilderDefinition,
    filter: BuildFilter = {},
    running = this.deps.store.builds.runningOf('builder', definition.name),
  ): BuilderView {
    const { name, group, description, category, workers: named, requires, steps, parameters } = definition;
    const { store, pauses } = this.deps;
    const workers = named.filter((worker) => this.deps.labels.fits(worker, requires));
    const recent = store.builds.recent(name, RECENT_BUILDS, filter);
    const verdict = verdictOfBuilder(store, name, filter);
    const last = buildOf(store, verdict);
    const queued = store.requests.countQueued(name);
    const paused = pauses.isBuilderPaused(name);
    const states: [BuilderView['state'], boolean][] = [
      ['building', running.length > 0],
      ['paused', paused || pauses.isFarmPaused()],
      ['offline', !workers.some((worker) => this.deps.workers.isReachable(worker))],
      ['waiting', queued > 0],
    ];
    return {
      name,
      group,
      ...presentJob(definition, workers, this.definitions),
      description,
      category,
      paused,
      queued,
      missing: this.deps.missingSources.ofBuilder(name),
      repositories: repositoriesOf(this.definitions, name),
      workers,
      requires: [...(requires ?? [])],
      parameters: [...parameters],
      steps: steps.map((step) => step.name),
      state: states.find(([, isTrue]) => isTrue)?.[0] ?? 'idle',
      lastResult: verdict?.result ?? null,
      lastBuild: last ? presentBrief(store, last) : null,
      running: running
        .filter((build) => isOnBranch(filter, build))
        .map((build) => presentBrief(store, build)),
      recent: recent.map((build) => ({
        number: build.number,
        result: build.result,
        stopping: stoppingOf(build),
      })),
    };
  }

  worker(definition: WorkerDefinition): WorkerView {
    const { name, type, options, maxBuilds } = definition;
    const { store, pauses, config } = this.deps;
    // Only a drained worker is in the file and not in the pool.
    const status = this.deps.workers.status(name) ?? {
      state: 'offline',
      error: 'It is drained. Resume it to connect.',
      retryAt: null,
    };
    return {
      name,
      type,
      maxBuilds,
      labels: this.deps.labels.of(definition),
      state: status.state,
      onDemand: this.deps.workers.onDemand(name),
      hold: pauses.ofWorker(name),
      address: lookUp(config.current.catalog.workers, type).address(options),
      error: 'error' in status ? status.error : 'lastError' in status ? status.lastError : null,
      hostKey: status.state === 'untrusted' ? status.hostKey : null,
      progress: null,
      ...this.deps.workers.condition(name),
      onlineSince: status.state === 'online' ? toTime(status.since) : null,
      missingSince: toTime(this.deps.absences.missingSince(name)),
      retryAt: status.state === 'offline' ? toTime(status.retryAt) : null,
      builders: this.buildersOn(name),
      running: store.builds.runningOf('worker', name).map(referenceTo),
      host: status.state === 'online' ? presentHost(status.facts) : null,
    };
  }

  scheduler({ name, type, options, builders }: SchedulerDefinition): SchedulerView {
    const { store, config, schedulers } = this.deps;
    const { nextRun, error } = schedulers.status(name);
    return {
      name,
      type,
      error,
      missing: this.deps.missingSources.ofScheduler(name),
      builders: [...builders],
      summary: lookUp(config.current.catalog.schedulers, type).summary(options),
      nextRun: toTime(nextRun),
      lastRun: toTime(store.buildsets.lastSubmission(name)),
    };
  }

  repository({ name, type, pipeline }: RepositoryDefinition): RepositoryView {
    const { address = '', polledAt = null, error = null } = this.deps.repositories.poller(name) ?? {};
    const isChangeSource = this.definitions.changeSources.has(name) || undefined;
    const ofPipeline = pipeline && { hasPipeline: true, hasPipelineErrors: this.hasPipelineErrors(name) };
    return { name, type, address, isChangeSource, ...ofPipeline, polledAt: toTime(polledAt), error };
  }

  private hasPipelineErrors(repository: string): boolean {
    const { pipelines, refs } = this.deps.store;
    const name = refs.defaultBranch(repository) ?? '';
    return (
      pipelines.failureOfRef(repository, name, refs.find({ repository, name })?.revision ?? null) !==
      undefined
    );
  }

  private buildersOn(worker: string): string[] {
    const farm = this.definitions;
    let index = this.buildersByWorker.get(farm);
    if (!index) {
      index = new Map([...farm.workers.keys()].map((name) => [name, []]));
      for (const { name, workers } of farm.builders.values())
        for (const each of new Set(workers)) index.get(each)?.push(name);
      this.buildersByWorker.set(farm, index);
    }
    return (index.get(worker) ?? []).filter((name) =>
      this.deps.labels.fits(worker, farm.builders.get(name)?.requires),
    );
  }
}

function presentHost({ os, arch, hostname, cpus, nodeVersion, baseDir }: WorkerFacts): WorkerView['host'] {
  return { os, arch, hostname, cpus, nodeVersion, baseDir };
}
