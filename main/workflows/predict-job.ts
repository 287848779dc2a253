import { UserError } from '../errors/user-error.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import { noWorkerHas } from '../model/labels.ts';
import type { PipelineOptions } from '../model/pipeline.ts';
import { isPullRequest } from '../model/source/pull-request.ts';
import { tagNameOf } from '../model/source/tag.ts';
import { describeRemark, type JobBase, NOT_RUN_HERE, type WorkflowJob } from '../model/workflow.ts';
import { holds, type JobStatus } from './expressions.ts';
import { levelsOf } from './needs.ts';
import { reasonNotRunHere } from './permission.ts';
import { dependsOnRun, outlastsFailure, wrap } from './templates.ts';

/** A push that has not happened yet, and the farm that would build it. */
export interface Circumstances {
  readonly branch: string;
  readonly isTry?: boolean;
  readonly options?: Pick<PipelineOptions, 'allow' | 'skip'>;
  /** Replaces the advice on allowing a job, for callers whose users do not allow it in `farm.yaml`. */
  readonly howToAllow?: string;
  /** Whether any of the builder's workers has the required labels. If this is absent, one is assumed to have them. */
  readonly hasWorker?: (builder: BuilderDefinition) => boolean;
}

export interface Prediction {
  readonly name: string;
  readonly runs: boolean;
  readonly reason: string;
}

/** The parts of the `github` context that the pushed ref decides. */
const KNOWN = /\bgithub\.(event_name|ref|ref_name|ref_type)\b(?!\s*[.[])/gi;

/** What `decideJob` will say of a job if all that runs before it passes. `skipped` are its needs that do not run. */
export function predictJob(
  builder: BuilderDefinition,
  job: WorkflowJob,
  skipped: readonly Prediction[],
  { branch, isTry, options, howToAllow, hasWorker }: Circumstances,
): Omit<Prediction, 'name'> {
  const skip = (reason: string): Omit<Prediction, 'name'> => ({ runs: false, reason });
  const absent = skipped.find(({ reason }) => reason.startsWith(NOT_RUN_HERE));
  if (absent) return skip(`${NOT_RUN_HERE}: it needs ${absent.name}`);
  const [need] = skipped;
  const levels = levelsOf(job);
  if (need && !levels.some((level) => outlastsFailure(level.if))) return skip(`it needs ${need.name}`);

  const answers = levels.map((level) => ({
    level,
    isTrue: willHold(level, branch, need ? 'skipped' : 'success'),
  }));
  const isFalse = answers.find(({ isTrue }) => isTrue === false);
  if (isFalse) return skip(describeRemark({ ...isFalse.level, text: 'its "if" is false' }));
  if (hasWorker?.(builder) === false) return skip(`${NOT_RUN_HERE}: ${noWorkerHas(builder.requires ?? [])}`);
  if (isTry && job.hasSideEffects) return skip(`${NOT_RUN_HERE}: a try has no side effects`);
  const reasonToSkip = reasonNotRunHere(builder, options, howToAllow);
  if (reasonToSkip !== undefined) return skip(reasonToSkip);
  const open = answers.find(({ isTrue }) => isTrue === undefined);
  return { runs: true, reason: open ? describeRemark({ ...open.level, text: 'if its "if" holds' }) : '' };
}

/** Predicts the value of a job's `if`. It is undefined if the value depends on something that only the run knows. */
function willHold({ if: condition }: JobBase, branch: string, status: JobStatus): boolean | undefined {
  if (isPullRequest(branch) || dependsOnRun(wrap(condition.replace(KNOWN, 'true')))) return undefined;
  const tag = tagNameOf(branch);
  const github = {
    event_name: 'push',
    ref: tag === undefined ? `refs/heads/${branch}` : branch,
    ref_name: tag ?? branch,
    ref_type: tag === undefined ? 'branch' : 'tag',
  };
  try {
    return holds(condition, { contexts: { github }, status });
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
