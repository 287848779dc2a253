import { isFailure } from '../model/result.ts';
import type { JobBase, JsonObject, WorkflowJob } from '../model/workflow.ts';
import { satisfiesNeed } from '../planner/plan.ts';
import type { Request } from '../store/queue/requests.ts';
import type { Store } from '../store/store.ts';
import { evaluateTexts, type JobStatus } from './expressions.ts';

/** A request of a job that another needs, directly or through others. */
export interface Ancestor {
  readonly request: Request;
  readonly job: WorkflowJob;
  readonly status: JobStatus;
  readonly outputs: Readonly<Record<string, string>>;
}

export type NeedsStore = Pick<Store, 'requests' | 'definitions' | 'builds'>;

export function ancestorsOf({ requests, definitions, builds }: NeedsStore, { id }: Request): Ancestor[] {
  const all = requests.upstreamOf(id);
  return all.flatMap((request) => {
    const job = request.definition === null ? undefined : definitions.get(request.definition).pipeline?.job;
    // A job whose matrix was computed has handed over to the requests of that matrix.
    if (!job || (job.placement && all.some(({ builder }) => builder.startsWith(`${request.builder}/`))))
      return [];
    const build = request.build ?? request.reusedFrom;
    const outputs = build === null ? {} : (builds.environment(build).jobOutputs ?? {});
    return { request, job, status: statusOf(request), outputs };
  });
}

function statusOf({ result, isFailedFast }: Request): JobStatus {
  if (satisfiesNeed(result)) return 'success';
  if (result === 'skipped') return result;
  return isFailedFast || (result !== null && isFailure(result)) ? 'failure' : 'cancelled';
}

/** The first status in `order` that any of the ancestors has. */
export function worstStatus(
  ancestors: readonly Ancestor[],
  order: readonly JobStatus[],
): JobStatus | undefined {
  return order.find((status) => ancestors.some((each) => each.status === status));
}

/** The jobs that call this job's workflow, outermost first, followed by the job itself. */
export function levelsOf(job: WorkflowJob): JobBase[] {
  return [...job.calls, job];
}

/** The ancestors that come from the same workflow as the job's level at this depth, or from one that it calls. */
export function within(ancestors: readonly Ancestor[], { calls }: WorkflowJob, depth: number): Ancestor[] {
  return ancestors.filter(({ job }) =>
    calls.slice(0, depth).every(({ key }, at) => job.calls[at]?.key === key),
  );
}

/** The result and the outputs of each job at this depth, by its id, as the contexts `needs` and `jobs` have them. */
export function resultsOf(ancestors: readonly Ancestor[], depth: number, contexts: JsonObject): JsonObject {
  const byId = Map.groupBy(ancestors, ({ job }) => levelsOf(job)[depth]?.id ?? '');
  return Object.fromEntries(
    [...byId].map(([id, members]) => {
      const result = worstStatus(members, ['failure', 'cancelled', 'success']) ?? 'skipped';
      const parts = Map.groupBy(members, ({ job, request }) => job.calls[depth]?.key ?? request.builder);
      const entries = [...parts.values()].flatMap((part) => Object.entries(outputsOf(part, depth, contexts)));
      // Of the jobs of a matrix, the last one that gives a value wins.
      return [id, { result, outputs: Object.fromEntries(entries.filter(([, value]) => value !== '')) }];
    }),
  );
}

function outputsOf(part: readonly Ancestor[], depth: number, contexts: JsonObject): Ancestor['outputs'] {
  const call = part[0]?.job.calls[depth];
  if (!call) return part[0]?.outputs ?? {};
  return evaluateTexts(call.outputs, {
    contexts: { ...contexts, jobs: resultsOf(part, depth + 1, contexts) },
  });
}
