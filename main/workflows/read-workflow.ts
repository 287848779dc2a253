import { posix } from 'node:path';
import { yieldIfDue } from '../concurrency/sliced.ts';
import { UserError } from '../errors/user-error.ts';
import {
  ANY_WORKER,
  builddirOf,
  nameInFarm,
  type PipelineOptions,
  WORKFLOWS_FOLDER,
} from '../model/pipeline.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import {
  type JobBase,
  type JobPlacement,
  type JsonObject,
  listOf,
  objectOf,
  type WorkflowCall,
  type WorkflowInputs,
  type WorkflowJob,
} from '../model/workflow.ts';
import { parseUses, type RemoteAction } from './actions/action-name.ts';
import { eventsOf, FARM_EVENTS, parametersOf, whenOf } from './events.ts';
import { evaluate } from './expressions.ts';
import { type JobBuilder, placeJob, stepsOf } from './job-builders.ts';
import { asName, cellsOf } from './matrix.ts';
import type { ParsedWorkflow } from './parse/github-parser.ts';
import { toSteps } from './parse/steps.ts';
import { joinReviews, type Review, reviewJob } from './review-job.ts';
import { asText, dependsOnRun, toCondition } from './templates.ts';

export interface WorkflowSource extends Pick<PipelineOptions, 'runsOn'> {
  readonly repository: string;
  readonly defaultBranch?: string;
  readonly maxBuilders: number;
  /** Another workflow of the same commit. Undefined if the pipeline has no such file. */
  open(path: string): Promise<ParsedWorkflow | undefined>;
  /** Fetches a workflow of another repository. It throws a `UserError` if that fails. */
  fetch(name: RemoteAction, isVouchedFor: boolean): Promise<{ commit: string; workflow: ParsedWorkflow }>;
}

/** A workflow as its jobs are read: the one that an event starts, or one that a job calls. */
interface Level extends Pick<WorkflowJob, 'origin'> {
  readonly workflow: ParsedWorkflow;
  /** What the names of its builders begin with. */
  readonly prefix: string;
  readonly calls: readonly WorkflowCall[];
  readonly reviews: readonly Review[];
  /** The builders that its callers need. */
  readonly needs: readonly string[];
}

/** GitHub's own limit, counting the workflow that the event starts. */
const MAX_LEVELS = 10;

class WorkflowErrors extends Error {
  constructor(readonly errors: readonly ConfigError[]) {
    super();
  }
}

/** The builders of a workflow's jobs, under their names in the farm, each after those that it needs. */
export async function readWorkflow(
  workflow: ParsedWorkflow,
  source: WorkflowSource,
): Promise<{ builders: JobBuilder[]; errors: readonly ConfigError[] }> {
  const { errors, file } = workflow;
  const isOnlyCalled = Object.keys(eventsOf(workflow)).join() === 'workflow_call';
  if (errors.length > 0 || isOnlyCalled) return { builders: [], errors };
  const prefix = nameInFarm(source.repository, asName(posix.parse(file).name) || 'workflow');
  try {
    const reader = new WorkflowReader(workflow, source);
    return {
      builders: await reader.readJobs({ workflow, prefix, calls: [], reviews: [], needs: [] }),
      errors,
    };
  } catch (error) {
    if (error instanceof WorkflowErrors) return { builders: [], errors: error.errors };
    throw error;
  }
}

class WorkflowReader {
  private count = 0;

  constructor(
    private readonly top: ParsedWorkflow,
    private readonly source: WorkflowSource,
  ) {}

  async readJobs(level: Level): Promise<JobBuilder[]> {
    const { document, file, lines } = level.workflow;
    const jobs = objectOf(document.jobs);
    const read = new Map<string, JobBuilder[]>();
    // The parser has already rejected cycles and unknown jobs in `needs`.
    const visit = async (id: string): Promise<JobBuilder[]> => {
      await yieldIfDue();
      const known = read.get(id);
      if (known) return known;
      const written = objectOf(jobs[id]);
      const base: JobBase = {
        ...{ id, file, line: lines.get(`jobs.${id}`) ?? 1, matrix: null, strategy: {} },
        ...{ if: toCondition(written.if), needs: listOf(written.needs).map(asText) },
        ...{ concurrency: written.concurrency, workflowConcurrency: document.concurrency },
      };
      const needs = new Set(level.needs);
      for (const need of base.needs) for (const { name } of await visit(need)) needs.add(name);
      const reviews = [...level.reviews, reviewJob(level.workflow, id, written)];
      const builders = await this.readJob({ ...level, needs: [...needs], reviews }, base, written).catch(
        (error: unknown) => {
          if (!(error instanceof UserError)) throw error;
          const place = { file, line: base.line, column: 3, path: `jobs.${id}`, excerpt: `  ${id}:` };
          throw new WorkflowErrors([{ ...place, message: error.message }]);
        },
      );
      read.set(id, builders);
      return builders;
    };
    for (const id of Object.keys(jobs)) await visit(id);
    return [...read.values()].flat();
  }

  private async readJob(level: Level, base: JobBase, written: JsonObject): Promise<JobBuilder[]> {
    if (written.uses !== undefined) return this.readCall(level, base, written);
    const builder = this.builderOf(level, base, written);
    const placement: JobPlacement = {
      ...{ strategy: written.strategy, runsOn: written['runs-on'] },
      ...{ container: written.container, services: written.services },
      ...{ timeoutMinutes: written['timeout-minutes'], continueOnError: written['continue-on-error'] },
    };
    const { pipeline } = builder;
    return this.counted(
      dependsOnRun(placement)
        ? [{ ...builder, pipeline: { ...pipeline, job: { ...pipeline.job, placement } } }]
        : placeJob(builder, placement, { contexts: {}, runsOn: this.source.runsOn, separator: '-' }),
    );
  }

  private async readCall(level: Level, base: JobBase, written: JsonObject): Promise<JobBuilder[]> {
    const uses = asText(written.uses);
    const unsupported = (text: string): JobBuilder[] => {
      const review = { ...joinReviews([]), unsupported: [{ file: base.file, line: base.line, text }] };
      return this.counted([this.builderOf({ ...level, reviews: [...level.reviews, review] }, base, {})]);
    };
    if (dependsOnRun(written.strategy)) return unsupported('it calls a workflow with a computed matrix');
    if (level.calls.length + 1 >= MAX_LEVELS)
      throw new UserError('invalid', `Workflows may call each other only ${MAX_LEVELS} levels deep.`);

    const called = await this.openCalled(uses, level);
    if (typeof called === 'string') return unsupported(`it calls ${uses}, which cannot be read: ${called}`);
    const { workflow } = called;
    if (workflow.errors.length > 0) throw new WorkflowErrors(workflow.errors);
    const { workflow_call: declared } = eventsOf(workflow);
    if (declared === undefined) throw new UserError('invalid', `${uses} needs "workflow_call" in its "on".`);
    const inputs = objectOf(objectOf(declared).inputs) as WorkflowInputs;
    checkInputs(uses, inputs, objectOf(written.with));
    const outputs = Object.entries(objectOf(objectOf(declared).outputs));

    const builders: JobBuilder[] = [];
    for (const { suffix, ...cell } of cellsOf(objectOf(evaluate(written.strategy, { contexts: {} })))) {
      const call: WorkflowCall = {
        ...{ ...base, ...cell, key: suffix ? `${base.id}-${suffix}` : base.id },
        ...{ with: written.with, secrets: written.secrets, inputs },
        outputs: Object.fromEntries(outputs.map(([name, output]) => [name, objectOf(output).value])),
      };
      const inner = { ...called, prefix: `${level.prefix}/${call.key}`, calls: [...level.calls, call] };
      builders.push(...(await this.readJobs({ ...level, ...inner })));
    }
    return builders;
  }

  /**
   * Opens the workflow that a job calls. If another repository's workflow cannot be fetched, it returns the reason
   * instead of throwing, since the commit is not to blame.
   */
  private async openCalled(
    uses: string,
    { origin }: Level,
  ): Promise<Pick<Level, 'workflow' | 'origin'> | string> {
    const path = /^[.$]\//.test(uses) ? posix.normalize(uses.slice(2)) : undefined;
    if (path !== undefined && !origin) {
      const workflow = await this.source.open(path);
      if (workflow) return { workflow };
      throw new UserError('invalid', `${uses} is not among the "files" of the pipeline.`);
    }
    const name = parseUses(path && origin ? `${origin.repository}/${path}@${origin.ref}` : uses);
    if (name.kind !== 'remote' || !name.path.startsWith(`${WORKFLOWS_FOLDER}/`))
      throw new UserError('invalid', `${uses} names no file in ${WORKFLOWS_FOLDER}.`);
    try {
      const { workflow, commit } = await this.source.fetch(name, origin !== undefined);
      return { workflow, origin: { repository: name.repository, ref: commit } };
    } catch (error) {
      if (error instanceof UserError) return error.message.replace(/\.$/, '');
      throw error;
    }
  }

  /** The job's builder before its placement is evaluated. */
  private builderOf(level: Level, base: JobBase, written: JsonObject): JobBuilder {
    const { top } = this;
    const { repository, defaultBranch } = this.source;
    const { document, lines } = level.workflow;
    const on = eventsOf(top);
    const when = whenOf(top, defaultBranch);
    const defaults = {
      ...objectOf(objectOf(document.defaults).run),
      ...objectOf(objectOf(written.defaults).run),
    };
    const ignored = Object.keys(on)
      .filter((event) => !FARM_EVENTS.includes(event))
      .map((event) => ({
        file: top.file,
        line: top.lines.get(`on.${event}`) ?? top.lines.get('on') ?? 1,
        text: `the event ${event} never happens here`,
      }));
    const job: WorkflowJob = {
      ...base,
      ...joinReviews([...level.reviews, { ...joinReviews([]), ignored: [...ignored, ...top.strayFilters] }]),
      workflow: asText(top.document.name) || top.file,
      dispatchInputs:
        'workflow_dispatch' in on
          ? (objectOf(objectOf(on.workflow_dispatch).inputs) as WorkflowInputs)
          : undefined,
      calls: level.calls,
      origin: level.origin,
      name: written.name,
      env: [document.env ?? null, written.env ?? null],
      defaults: { shell: defaults.shell, workingDirectory: defaults['working-directory'] },
      outputs: written.outputs,
      steps: toSteps(written.steps, (index) => lines.get(`jobs.${base.id}.steps.${index}`) ?? base.line),
    };
    const name = `${level.prefix}/${base.id}`;
    return {
      ...{ name, group: null, description: null, category: null, builddir: builddirOf(name) },
      ...{ workers: [ANY_WORKER], needs: level.needs, outputs: [], env: {}, properties: {}, locks: [] },
      // As on GitHub, each push has a run of its own, unless `concurrency` ends it.
      ...{ priority: 0, mergeRequests: false, cancelSuperseded: false, bisect: true },
      parameters: parametersOf(job.dispatchInputs ?? {}),
      steps: stepsOf(job, repository),
      pipeline: { repository, file: top.file, when, job },
    };
  }

  private counted(builders: JobBuilder[]): JobBuilder[] {
    const { maxBuilders } = this.source;
    this.count += builders.length;
    if (this.count <= maxBuilders) return builders;
    throw new UserError(
      'invalid',
      `With this, the pipeline has more than the limit of ${maxBuilders} builders.`,
    );
  }
}

function checkInputs(uses: string, declared: WorkflowInputs, given: JsonObject): void {
  const has = (mapping: object, name: string): boolean =>
    Object.keys(mapping).some((key) => key.toLowerCase() === name.toLowerCase());
  const unknown = Object.keys(given).find((name) => !has(declared, name));
  if (unknown !== undefined) throw new UserError('invalid', `${uses} has no input "${unknown}".`);
  const missing = Object.entries(declared).find(([name, input]) => input?.required && !has(given, name));
  if (missing) throw new UserError('invalid', `${uses} needs the input "${missing[0]}". Add it to "with".`);
}
