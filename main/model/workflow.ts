export type Json = null | boolean | number | string | readonly Json[] | JsonObject;
export interface JsonObject {
  readonly [key: string]: Json | undefined;
}

/** A part of a workflow. A string in it that begins with `${{` is one expression, and any other is plain text. */
export type Template = Json;

/** Something that a workflow says, and where. */
export interface Remark {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

interface StepBase {
  /** If the file gives no id, one that begins with `__` is generated. */
  readonly id: string;
  readonly name?: Template;
  /** An expression with no `${{`, which calls a status function. */
  readonly if: string;
  readonly env?: Template;
  readonly continueOnError?: Template;
  readonly timeoutMinutes?: Template;
  readonly line: number;
}

export interface RunStep extends StepBase {
  readonly run: Template;
  readonly shell?: Template;
  readonly workingDirectory?: Template;
}

export interface UsesStep extends StepBase {
  readonly uses: string;
  readonly with?: Template;
}

export type JobStep = RunStep | UsesStep;

export type WorkflowInput = Readonly<{
  type?: string;
  description?: string;
  required?: boolean;
  default?: Template;
  options?: readonly string[];
}>;

export type WorkflowInputs = Readonly<Record<string, WorkflowInput | null>>;

/** What a job with steps has in common with one that calls a reusable workflow. */
export interface JobBase {
  readonly id: string;
  readonly file: string;
  readonly line: number;
  /** An expression with no `${{`, which calls a status function. */
  readonly if: string;
  /** Ids of jobs of the same file. */
  readonly needs: readonly string[];
  /** `matrix` and `strategy` are the values of GitHub's expression contexts with the same names. */
  readonly matrix: JsonObject | null;
  readonly strategy: JsonObject;
  readonly concurrency?: Template;
  readonly workflowConcurrency?: Template;
}

export interface WorkflowCall extends JobBase {
  /** The id, with the values of its matrix. */
  readonly key: string;
  readonly with?: Template;
  /** A mapping, or `inherit`. */
  readonly secrets?: Template;
  /** What the called workflow declares. */
  readonly inputs: WorkflowInputs;
  readonly outputs: Template;
}

/** The parts of a job that must be evaluated before it can be queued. */
export type JobPlacement = Readonly<
  Partial<
    Record<'strategy' | 'runsOn' | 'container' | 'services' | 'timeoutMinutes' | 'continueOnError', Template>
  >
>;

/** A port of a service. Without `host`, the worker chooses a free port of its own. */
export interface ServicePort {
  readonly container: string;
  readonly host?: string;
}

/** A job of a GitHub workflow, as its builder's definition stores it. */
export interface WorkflowJob extends JobBase {
  /** The `name` of the workflow that the event started. */
  readonly workflow: string;
  /** Set if that workflow has `workflow_dispatch`. */
  readonly dispatchInputs?: WorkflowInputs;
  /** The jobs through which a job of a reusable workflow is called, the outermost first. */
  readonly calls: readonly WorkflowCall[];
  /** Set if its file is in another repository: `owner/name`, and the commit. */
  readonly origin?: { readonly repository: string; readonly ref: string };
  /** Set while it depends on the event or on earlier jobs. The builder then stands in for those that it will give. */
  readonly placement?: JobPlacement;
  /** Why its `if` or its placement could not be evaluated. Its build fails with this. */
  readonly error?: string;
  readonly name?: Template;
  /** The `env` of the workflow, and then that of the job. */
  readonly env: readonly Template[];
  readonly defaults: Pick<RunStep, 'shell' | 'workingDirectory'>;
  readonly outputs?: Template;
  readonly steps: readonly JobStep[];
  readonly servicePorts?: Readonly<Record<string, readonly ServicePort[]>>;
  /** The secrets that it or its callers name, in upper case. `*` stands for all. */
  readonly secrets: readonly string[];
  readonly hasSideEffects: boolean;
  /** What keeps it from running on the farm at all. */
  readonly unsupported: readonly Remark[];
  /** What makes it wait for the pipeline's `allow`. */
  readonly risks: readonly Remark[];
  /** What has no effect on the farm. */
  readonly ignored: readonly Remark[];
}

export type EventFilter = Readonly<
  Partial<Record<`${'branches' | 'tags' | 'paths'}${'' | '-ignore'}` | 'types', readonly string[]>>
>;

/** The events of a workflow that a push can cause, with their filters. */
export interface WorkflowEvents {
  readonly push?: EventFilter;
  readonly pullRequest?: EventFilter;
  /** The branch that a pull request is taken to be for, if it is known. */
  readonly baseBranch?: string;
  /** All that its `on` names, and where. */
  readonly written: Remark;
}

/** The types of a job's steps, which `farm.yaml` cannot name. */
export const JOB_STEP_TYPES = { setUp: 'job:setUp', step: 'job:step', complete: 'job:complete' } as const;

export function isJobStep({ type }: { readonly type: string }): boolean {
  return type.startsWith('job:');
}

/** Begins the reason for skipping a job that would have run on GitHub. */
export const NOT_RUN_HERE = 'not run here';

export function describeRemark({ file, line, text }: Remark): string {
  return `${text} (${file}:${line})`;
}

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A value that may be written alone or as a list. */
export function listOf(value: Json | undefined): readonly Json[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? (value as readonly Json[]) : [value];
}

export function objectOf(value: Json | undefined): JsonObject {
  return isObject(value) ? value : {};
}
