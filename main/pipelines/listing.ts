import { UserError } from '../errors/user-error.ts';
import type { Submission } from '../model/buildset.ts';
import { type BuilderDefinition, buildersNamed, type Farm, type SchedulerDefinition } from '../model/farm.ts';
import { withGrantedWorkers } from '../model/grant.ts';
import { pipelineOfName, scheduleOf, schedulerFor } from '../model/pipeline.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { RefBuilder, RefCommit } from '../store/pipelines.ts';
import type { Store } from '../store/store.ts';
import { computedFrom, isComputed } from './computed-matrix.ts';

interface Deps {
  readonly store: Pick<Store, 'definitions' | 'pipelines' | 'refs'>;
  /** What `farm.yaml` defines. */
  configured(): Configuration;
}

interface Listed {
  readonly id: number;
  readonly definition: BuilderDefinition;
  readonly onDefaultBranch: boolean;
}

/**
 * The list is limited, since anyone who can push can add branches with builders of their own. Builders past the
 * limit still run.
 */
const MAX_LISTED = 1000;

/**
 * The one place that lists the farm's builders: those of `farm.yaml`, and those that the branches of its pipelines
 * define. A listed definition is for showing a builder. A request brings the one of its own commit.
 */
export class BuilderListing {
  private readonly listed = new Map<string, Listed[]>();
  private latest: { from: Configuration; whole: Configuration } | undefined;

  constructor(private readonly deps: Deps) {}

  /** The configuration, with the builders and the schedules of the pipelines added. */
  configuration(): Configuration {
    const from = this.deps.configured();
    if (this.latest?.from !== from) this.latest = { from, whole: this.addTo(from) };
    return this.latest.whole;
  }

  /** Reads a repository's builders from the store. Gives whether they have changed. */
  refresh(repository: string): boolean {
    const before = this.listed.get(repository) ?? [];
    const known = new Map(before.map(({ id, definition }) => [id, definition]));
    const defaultBranch = this.defaultBranchOf(repository);
    const after = this.rowsOf(repository).map(({ definition: id, branch }) => ({
      id,
      definition: known.get(id) ?? this.deps.store.definitions.get(id),
      onDefaultBranch: branch === defaultBranch,
    }));
    const keyOf = (some: Listed[]): string => some.map((each) => [each.id, each.onDefaultBranch]).join();
    if (keyOf(before) === keyOf(after)) return false;
    this.listed.set(repository, after);
    this.latest = undefined;
    return true;
  }

  /** Whether the farm still has a builder, and with a branch, whether that branch does. */
  has(builder: string, branch: string | null): boolean {
    const { builders, repositories } = this.deps.configured().farm;
    const repository = pipelineOfName(builder);
    if (repository === undefined) return builders.has(builder);
    if (!repositories.get(repository)?.pipeline) return false;
    const { pipelines } = this.deps.store;
    if (branch === null || pipelines.mayDefine(repository, branch, builder)) return true;
    // Until a branch has computed a job's matrix, that may turn out to have any builder.
    const job = computedFrom(builder);
    return (
      pipelines.mayDefine(repository, branch, job) && !pipelines.hasBuilderUnder(repository, branch, job)
    );
  }

  /** A builder as a branch defines it. For a pipeline's builder, this may differ from the listed definition. */
  definitionOn(branch: string | null, builder: string): BuilderDefinition | undefined {
    const { pipelines, definitions } = this.deps.store;
    const repository = pipelineOfName(builder);
    if (repository === undefined) return this.deps.configured().farm.builders.get(builder);
    const row = pipelines.buildersOf(repository, branch ?? '').find((each) => each.builder === builder);
    return row && definitions.get(row.definition);
  }

  /** The commit whose definition of a builder is the listed one. */
  originOf(builder: string): RefCommit | undefined {
    const repository = pipelineOfName(builder);
    return repository === undefined
      ? undefined
      : this.rowsOf(repository).find((row) => row.builder === builder);
  }

  /**
   * Completes a submission that names no commit and cannot wait for one to be read, as a schedule's. A pipeline's
   * builders get the last readable commit of the default branch, with its definitions.
   */
  atDefaultBranch(submission: Submission): Submission {
    const repository = pipelineOfName(submission.builders[0] ?? '');
    if (repository === undefined) return submission;
    const { pipelines, definitions: stored } = this.deps.store;
    const branch = this.defaultBranchOf(repository);
    const rows = branch === null ? [] : pipelines.buildersOf(repository, branch);
    const definitions = new Map(rows.map(({ builder, definition }) => [builder, stored.get(definition)]));
    const missing = submission.builders.find((name) => !definitions.has(name));
    if (missing !== undefined)
      throw new UserError('missing', `The default branch of ${repository} does not define ${missing}.`);
    return { ...submission, repository, branch, revision: rows[0]?.revision, exact: true, definitions };
  }

  private defaultBranchOf(repository: string): string | null {
    return this.deps.store.refs.defaultBranch(repository) ?? null;
  }

  private rowsOf(repository: string): RefBuilder[] {
    return this.deps.store.pipelines.builders(repository, this.defaultBranchOf(repository), MAX_LISTED);
  }

  private addTo(configuration: Configuration): Configuration {
    const { farm } = configuration;
    const pipelines = [...this.listed].filter(([name]) => farm.repositories.get(name)?.pipeline);
    if (pipelines.length === 0) return configuration;
    const own = pipelines.flatMap(([, listed]) =>
      listed.flatMap(({ definition }) => withGrantedWorkers(definition, farm) ?? []),
    );
    const builders = withNamed(farm.builders, own);
    const schedulers = withNamed(
      farm.schedulers,
      pipelines.flatMap(([repository, listed]) => schedulesOf(repository, listed)),
    );
    return {
      ...configuration,
      farm: { ...farm, builders, schedulers, reporters: reportersOf(farm, builders) },
    };
  }
}

function withNamed<Entry extends { name: string }>(
  entries: ReadonlyMap<string, Entry>,
  more: readonly Entry[],
): Map<string, Entry> {
  return new Map([...entries, ...more.map((entry) => [entry.name, entry] as const)]);
}

/** A `nightly` scheduler for each `cron` of the default branch. */
function schedulesOf(repository: string, listed: readonly Listed[]): SchedulerDefinition[] {
  const uses = listed.flatMap(({ definition, onDefaultBranch }) => {
    const { name, pipeline } = definition;
    return onDefaultBranch && pipeline && !isComputed(definition)
      ? pipeline.when.cron.map((cron) => ({ cron, name }))
      : [];
  });
  return [...Map.groupBy(uses, ({ cron }) => cron)].map(([cron, builders]) => ({
    name: schedulerFor(repository, cron),
    type: 'nightly',
    options: { ...scheduleOf(schedulerFor(repository, cron)), repository, onlyIfChanged: false },
    builders: [...new Set(builders.map(({ name }) => name))],
    properties: {},
    priority: 0,
  }));
}

/** A reporter may name a pipeline's matrix, whose builders were not known when `farm.yaml` was read. */
function reportersOf({ reporters }: Farm, builders: Farm['builders']): Farm['reporters'] {
  const expand = (name: string): string[] =>
    pipelineOfName(name) === undefined ? [name] : [...new Set([name, ...buildersNamed(builders, name)])];
  return new Map(
    [...reporters].map(([name, { filter, ...reporter }]) => [
      name,
      { ...reporter, filter: { ...filter, builders: filter.builders?.flatMap(expand) ?? null } },
    ]),
  );
}
