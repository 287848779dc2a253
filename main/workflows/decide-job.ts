import { UserError } from '../errors/user-error.ts';
import type { BuilderDefinition, Farm } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import { describeRemark, NOT_RUN_HERE } from '../model/workflow.ts';
import type { Request } from '../store/queue/requests.ts';
import { type GroupUse, groupsOf } from './concurrency.ts';
import { holds } from './expressions.ts';
import type { EventStore } from './github-context.ts';
import { isJobBuilder, type JobBuilder, placeJob } from './job-builders.ts';
import { type LevelScope, scopesOf } from './job-scopes.ts';
import { type Ancestor, ancestorsOf, type NeedsStore } from './needs.ts';
import { reasonNotRunHere } from './permission.ts';
import { outlastsFailure } from './templates.ts';

export type Decision =
  | { readonly kind: 'skip'; readonly reason: string }
  | { readonly kind: 'replace'; readonly builders: readonly BuilderDefinition[] }
  | { readonly kind: 'run'; readonly groups: readonly GroupUse[] };

type DecisionStore = EventStore & NeedsStore;

/** Decides whether a job whose needs have finished is run, skipped or replaced by its matrix. It stores nothing. */
export function decideJob(
  store: DecisionStore,
  farm: Farm,
  request: Request,
  builder: BuilderDefinition,
): Decision {
  if (!isJobBuilder(builder) || builder.pipeline.job.error !== undefined) return { kind: 'run', groups: [] };
  try {
    return decide(store, farm, request, builder);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // The job fails in a build, where its error has a log, a report and a place in the commit's status.
    const { pipeline } = builder;
    const job = { ...pipeline.job, error: `${pipeline.job.file}:${pipeline.job.line}: ${error.message}` };
    return {
      kind: 'replace',
      builders: [{ ...builder, container: undefined, services: undefined, pipeline: { ...pipeline, job } }],
    };
  }
}

function decide(store: DecisionStore, farm: Farm, request: Request, builder: JobBuilder): Decision {
  const { job, repository } = builder.pipeline;
  const options = farm.repositories.get(repository)?.pipeline;
  const buildset = store.buildsets.get(request.buildset);
  const policy = policyOf(buildset);
  const ancestors = ancestorsOf(store, request);
  const absent = ancestors.find((each) => each.request.skipReason?.startsWith(NOT_RUN_HERE));
  if (absent) return { kind: 'skip', reason: `${NOT_RUN_HERE}: it needs ${absent.request.builder}` };

  const scopes: LevelScope[] = [];
  for (const scope of scopesOf(store, farm, { request, builder, ancestors, properties: farm.properties })) {
    if (!holds(scope.level.if, scope)) return { kind: 'skip', reason: whyFalse(scope, ancestors) };
    scopes.push(scope);
  }
  if (job.hasSideEffects && !policy.runsSideEffects)
    return { kind: 'skip', reason: `${NOT_RUN_HERE}: ${policy.label} has no side effects` };
  if (job.placement) {
    const contexts = scopes.at(-1)?.contexts ?? {};
    const { name, group } = builder;
    const placing = { contexts, runsOn: options?.runsOn, separator: '/' };
    const builders = placeJob({ ...builder, name: group ?? name }, job.placement, placing);
    if (group === null) return { kind: 'replace', builders };
    // One builder of the matrix was asked for by its name.
    const own = builders.find((each) => each.name === name);
    return own
      ? { kind: 'replace', builders: [own] }
      : { kind: 'skip', reason: `the matrix of ${group} does not have it` };
  }
  const reason = reasonNotRunHere(builder, options);
  if (reason !== undefined) return { kind: 'skip', reason };
  // A try or a bisection must not cancel the builds of the branch that it names, nor a pull request a deployment.
  const namespace = [repository, policy.runsSideEffects, buildset.trust].join();
  return { kind: 'run', groups: policy.belongsToRef ? groupsOf(builder.name, job, scopes, namespace) : [] };
}

function whyFalse({ level, status }: LevelScope, ancestors: readonly Ancestor[]): string {
  const cause = status === 'success' ? undefined : ancestors.find((each) => each.status === status);
  if (!cause || outlastsFailure(level.if)) return describeRemark({ ...level, text: 'its "if" is false' });
  return `${cause.request.builder} ${status === 'skipped' ? 'was skipped' : 'did not pass'}`;
}
