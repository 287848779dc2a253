import type { WorkflowEvents, WorkflowJob } from './workflow.ts';

/** Where a workflow's job runs. */
export interface RunsOnTarget {
  readonly requires: readonly string[];
  readonly container?: string;
}

/** A repository's `pipeline` in `farm.yaml`: which files of a commit define builders, and what those may use. */
export interface PipelineOptions {
  /** Globs of the files that define the pipeline. */
  readonly files: readonly string[];
  /** The workers that the pipeline may use. By default it may use them all. */
  readonly workers?: readonly string[];
  readonly locks: readonly string[];
  /** For each secret, globs of the refs whose builds may have it. */
  readonly secrets: Readonly<Record<string, Partial<Record<'branches' | 'tags', readonly string[]>>>>;
  /** The server or folder from which a workflow's actions are fetched. GitHub by default. */
  readonly actionsUrl?: string;
  /** Where a workflow's jobs run. The keys are globs of the labels in `runs-on`. */
  readonly runsOn?: Readonly<Record<string, RunsOnTarget>>;
  /** Globs of the workflow jobs that may run although they need permission, and of the jobs that never run here. */
  readonly allow?: readonly string[];
  readonly skip?: readonly string[];
}

/** What starts a builder of a pipeline. Each list of globs that is empty matches nothing. */
export interface When {
  readonly branches: readonly string[];
  readonly tags: readonly string[];
  readonly pullRequests: boolean;
  /** Narrows branches and pull requests to the pushes that change one of these files. */
  readonly files?: readonly string[];
  /** Each may begin with a time zone, as in `TZ=UTC 0 3 * * *`. */
  readonly cron: readonly string[];
  /** For a workflow's job, these decide about pushes, in place of the globs above. */
  readonly events?: WorkflowEvents;
}

/** Where a builder of a pipeline is defined. It names no commit, so that commits with one file share a definition. */
export interface PipelineOrigin {
  readonly repository: string;
  /** The file's path in the repository. */
  readonly file: string;
  readonly when: When;
  /** Set if the file is a GitHub workflow. */
  readonly job?: WorkflowJob;
}

/** A file of a commit, or of a working folder. */
export interface CommitFile {
  readonly path: string;
  /** In bytes. */
  readonly size: number;
  readonly isLink: boolean;
  read(): Promise<Buffer>;
}

export const DEFAULT_PIPELINE_FILE = '.headrace.yaml';

export const WORKFLOWS_FOLDER = '.github/workflows';
/** The files that GitHub takes for workflows. */
export const WORKFLOW_FILES = [`${WORKFLOWS_FOLDER}/*.{yml,yaml}`];

/** Stands for all the granted workers, in the `workers` of a builder that names none. */
export const ANY_WORKER = '*';

/** The farm's name for what a repository's pipeline calls `name`. */
export function nameInFarm(repository: string, name: string): string {
  return `${repository}/${name}`;
}

/** No `builddir` of `farm.yaml` may begin with a dot, so none can collide with a folder in this one. */
const PIPELINES_FOLDER = '.pipelines';

/** The folder of a pipeline's builder. That of a job is one level deep too, so that none lies inside another. */
export function builddirOf(name: string): string {
  const [repository = '', ...rest] = name.split('/');
  return `${PIPELINES_FOLDER}/${repository}/${rest.join('~')}`;
}

/** Marks a build set for which somebody named a workflow or its job, which is GitHub's `workflow_dispatch`. */
export const DISPATCH_PROPERTY = 'workflow_dispatch';

/** The name of the scheduler for one of a pipeline's `cron`s. */
export function schedulerFor(repository: string, cron: string): string {
  return nameInFarm(repository, `cron ${cron}`);
}

/** Reads the schedule from a name that `schedulerFor` made. Gives undefined for any other scheduler. */
export function scheduleOf(scheduler: string): { cron: string; timeZone?: string } | undefined {
  const [, timeZone, cron] = /^[^/]+\/cron (?:TZ=(\S+) )?(.*)$/.exec(scheduler) ?? [];
  return cron === undefined ? undefined : { cron, ...(timeZone && { timeZone }) };
}

/** The repository whose pipeline defines a builder or a scheduler. No name in `farm.yaml` has a slash. */
export function pipelineOfName(name: string): string | undefined {
  const slash = name.indexOf('/');
  return slash < 0 ? undefined : name.slice(0, slash);
}

/** The new name of a pipeline's builder or scheduler, after its repository is renamed. */
export function movedName(name: string, repository: string): string {
  return repository + name.slice(name.indexOf('/'));
}

/** Whether a name in `farm.yaml` stands for a builder, as its own name does, and `widget/*` for all of a pipeline's. */
export function standsFor(written: string, builder: string): boolean {
  return written === builder || (written.endsWith('/*') && builder.startsWith(written.slice(0, -1)));
}
