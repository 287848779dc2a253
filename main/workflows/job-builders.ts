import type { BuilderDefinition, StepDefinition } from '../model/farm.ts';
import { builddirOf, type PipelineOptions, type PipelineOrigin } from '../model/pipeline.ts';
import { DEFAULT_FLAGS } from '../model/step-flags.ts';
import {
  JOB_STEP_TYPES,
  type JobPlacement,
  type JobStep,
  type JsonObject,
  objectOf,
  type Remark,
  type WorkflowJob,
} from '../model/workflow.ts';
import { containersOf } from './containers.ts';
import { evaluate, type Scope } from './expressions.ts';
import { cellsOf, uniqueNames } from './matrix.ts';
import { targetOf } from './runs-on.ts';
import { asText, dependsOnRun, expressionOf, isTrue, outlastsFailure } from './templates.ts';

export interface JobBuilder extends BuilderDefinition {
  readonly pipeline: PipelineOrigin & { readonly job: WorkflowJob };
}

/** GitHub's own default. */
const DEFAULT_TIMEOUT_MINUTES = 360;
const MAX_STEP_NAME_LENGTH = 80;

export function isJobBuilder(builder: BuilderDefinition | undefined): builder is JobBuilder {
  return builder?.pipeline?.job !== undefined;
}

/**
 * The builders that a job gives once its placement is evaluated: one, or those of its matrix. `separator` joins the
 * job's name to the values of its matrix.
 */
export function placeJob(
  builder: JobBuilder,
  placement: JobPlacement,
  {
    contexts,
    runsOn,
    separator,
  }: { contexts: JsonObject; separator: string } & Pick<PipelineOptions, 'runsOn'>,
): JobBuilder[] {
  const { job, repository } = builder.pipeline;
  const remarks = (texts: readonly string[]): Remark[] =>
    texts.map((text) => ({ file: job.file, line: job.line, text }));
  return cellsOf(objectOf(evaluate(placement.strategy, { contexts }))).map(({ matrix, strategy, suffix }) => {
    const scope = { contexts: { ...contexts, matrix, strategy } };
    const name = suffix ? builder.name + separator + suffix : builder.name;
    const target = targetOf(evaluate(placement.runsOn, scope), runsOn);
    const containers = containersOf(
      evaluate(placement.container, scope),
      evaluate(placement.services, scope),
    );
    const mayFail = isTrue(evaluate(placement.continueOnError, scope));
    const placed: WorkflowJob = {
      ...{ ...job, matrix, strategy, placement: undefined, servicePorts: containers.ports },
      // The container's variables stay unevaluated here, since they may name secrets, which only the build has.
      env: [objectOf(placement.container).env ?? containers.env, ...job.env],
      unsupported: [...job.unsupported, ...remarks(containers.unsupported)],
      ignored: [...job.ignored, ...remarks(containers.ignored)],
    };
    return {
      ...builder,
      name,
      builddir: builddirOf(name),
      group: suffix ? builder.name : null,
      description: dependsOnRun(job.name) ? null : asText(evaluate(job.name, scope)) || null,
      requires: target.requires,
      container: containers.container ?? target.container,
      services: containers.services,
      failFast: matrix !== null && strategy['fail-fast'] === true,
      maxTime: (Number(evaluate(placement.timeoutMinutes, scope)) || DEFAULT_TIMEOUT_MINUTES) * 60,
      steps: stepsOf(placed, repository, { scope, mayFail }),
      pipeline: { ...builder.pipeline, job: placed },
    };
  });
}

/** Without a scope, no expression in a step's name is evaluated. */
export function stepsOf(
  job: WorkflowJob,
  repository: string,
  { scope, mayFail = false }: { scope?: Scope; mayFail?: boolean } = {},
): StepDefinition[] {
  const unique = uniqueNames();
  const define = (name: string, type: string, more: Partial<StepDefinition>): StepDefinition => ({
    ...DEFAULT_FLAGS,
    ...{ name: unique(name), type, options: {}, haltOnFailure: true },
    ...{ flunkOnFailure: !mayFail, warnOnFailure: mayFail },
    ...{ locks: [], doStepIf: true, retry: { repeats: 0, delay: 0 }, useProgress: true },
    ...{ checksOut: [], triggers: [], awaits: [] },
    ...more,
  });
  return [
    // Any action may check out the source, and a builder that does not can be neither tried nor bisected.
    define('Set up job', JOB_STEP_TYPES.setUp, { checksOut: [repository], sideEffects: job.hasSideEffects }),
    ...job.steps.map((step, index) =>
      define(nameOf(step, scope), JOB_STEP_TYPES.step, {
        options: { index },
        alwaysRun: outlastsFailure(step.if),
      }),
    ),
    define('Complete job', JOB_STEP_TYPES.complete, { alwaysRun: true }),
  ];
}

function nameOf(step: JobStep, scope: Scope | undefined): string {
  const shown = (template = step.name): string => {
    const expression = expressionOf(template);
    if (expression === undefined) return asText(template);
    if (scope && !dependsOnRun(template)) return asText(evaluate(template, scope));
    const [, text = expression] = /^format\('((?:[^']|'')*)'/.exec(expression) ?? [];
    return text.replaceAll("''", "'").replace(/\{\d+\}/g, '...');
  };
  const name = shown().trim() || `Run ${'uses' in step ? step.uses : shown(step.run).trim()}`;
  const [line = ''] = name.split(/[\r\n]/, 1);
  const short = line
    .slice(0, MAX_STEP_NAME_LENGTH)
    .replace(/[\p{Cc}\p{Cs}]/gu, ' ')
    .trim();
  // A URL cannot hold a segment of only dots.
  return /^\.*$/.test(short) ? step.id : short;
}
