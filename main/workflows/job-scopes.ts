import type { Farm, Properties } from '../model/farm.ts';
import {
  type JobBase,
  type Json,
  type JsonObject,
  objectOf,
  type WorkflowInputs,
  type WorkflowJob,
} from '../model/workflow.ts';
import type { Request } from '../store/queue/requests.ts';
import { evaluate, type Scope } from './expressions.ts';
import { type EventStore, githubContext, isDispatch } from './github-context.ts';
import type { JobBuilder } from './job-builders.ts';
import { type Ancestor, levelsOf, resultsOf, within, worstStatus } from './needs.ts';
import { asText, isTrue } from './templates.ts';

export interface LevelScope extends Scope {
  readonly level: JobBase;
}

interface Subject {
  readonly request: Request;
  readonly builder: JobBuilder;
  readonly ancestors: readonly Ancestor[];
  /** The build's properties, or the farm's properties while there is no build yet. */
  readonly properties: Properties;
  readonly secrets?: JsonObject;
}

/**
 * Yields the scope for the expressions of each of a job's callers, and last the job's own scope. Each is computed only
 * on demand, since the `with` of a skipped caller may fail to evaluate.
 */
export function* scopesOf(store: EventStore, farm: Farm, subject: Subject): Generator<LevelScope> {
  const { request, builder, ancestors, properties, secrets = {} } = subject;
  const { job } = builder.pipeline;
  const buildset = store.buildsets.get(request.buildset);
  const declared = isDispatch(buildset, builder) ? job.dispatchInputs : undefined;
  const inputs = inputsOf(declared ?? {}, buildset.properties, { contexts: {} });
  const vars = Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, String(value)]));
  const github = {
    ...githubContext(store, farm, buildset, builder, inputs),
    token: secrets.GITHUB_TOKEN ?? '',
  };
  let shared: JsonObject = { github, vars, inputs, secrets };

  for (const [depth, level] of levelsOf(job).entries()) {
    const earlier = within(ancestors, job, depth).filter((each) => levelsOf(each.job)[depth]);
    const results = resultsOf(earlier, depth, shared);
    const needs = Object.fromEntries(level.needs.map((id) => [id, results[id]]));
    const contexts = { ...shared, needs, matrix: level.matrix, strategy: level.strategy };
    const wasSkipped = Object.values(results).some((each) => objectOf(each).result === 'skipped');
    const status = worstStatus(earlier, ['failure', 'cancelled']) ?? (wasSkipped ? 'skipped' : 'success');
    yield { level, contexts, status };
    shared = { ...shared, ...passedOn(job, depth, contexts) };
  }
}

/** What a caller gives to the workflow that it calls. */
function passedOn({ calls }: WorkflowJob, depth: number, contexts: JsonObject): JsonObject {
  const call = calls[depth];
  if (!call) return {};
  const own = objectOf(contexts.secrets);
  const secrets = call.secrets === 'inherit' ? own : objectOf(evaluate(call.secrets, { contexts }));
  return {
    inputs: inputsOf(call.inputs, objectOf(evaluate(call.with, { contexts })), { contexts }),
    secrets: { GITHUB_TOKEN: own.GITHUB_TOKEN, ...secrets },
  };
}

function inputsOf(declared: WorkflowInputs, given: JsonObject, scope: Scope): JsonObject {
  const values = new Map(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]));
  return Object.fromEntries(
    Object.entries(declared).map(([name, input]): [string, Json] => {
      const value = values.get(name.toLowerCase()) ?? evaluate(input?.default ?? input?.options?.[0], scope);
      if (input?.type === 'boolean') return [name, isTrue(value)];
      return [name, input?.type === 'number' ? Number(value) || 0 : asText(value)];
    }),
  );
}
