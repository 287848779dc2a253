import { isFailure } from '../../model/result.ts';
import { JOB_STEP_TYPES } from '../../model/workflow.ts';
import type { Step, StepOutcome } from '../../sdk/step.ts';
import { required } from '../../store/database/database.ts';
import { isJobBuilder } from '../../workflows/job-builders.ts';
import type { StepContext } from '../step/run-step.ts';
import { prepareActions, runPost } from './actions.ts';
import { JobRun } from './job-run.ts';
import type { JobState } from './job-state.ts';
import { orFailure, runJobStep } from './job-step.ts';
import { setUpJob } from './set-up-job.ts';

/** Runs one step of the build of a workflow's job, and keeps the job's state for the next. */
export async function runBuildStep(type: string, step: Step, context: StepContext): Promise<StepOutcome> {
  const { definition, environment, secrets } = context;
  if (!isJobBuilder(definition)) throw new Error(`${definition.name} is not a job of a workflow.`);
  const { job } = definition.pipeline;
  const stored =
    environment.jobState === undefined ? undefined : (secrets.unseal(environment.jobState) as JobState);
  const state = type === JOB_STEP_TYPES.setUp ? await setUpJob(step, context, definition) : stored;
  if (!state) return { result: 'skipped', text: 'the job was not set up' };

  const run = new JobRun(step, context, job, state, runJobStep);
  // Masks from `::add-mask` are registered again, since the master may have restarted after the step that added
  // them.
  for (const mask of state.masks) secrets.addMask(mask);
  if (type === JOB_STEP_TYPES.complete) return completeJob(run).finally(() => delete environment.jobState);
  try {
    if (type === JOB_STEP_TYPES.setUp) return await prepareActions(run).then(() => ({ result: 'success' }));
    const { index } = step.options as { index: number };
    noteSkipped(run, index);
    return await run.runStep(required(job.steps[index], `step ${index}`), run.frame());
  } finally {
    environment.jobState = secrets.seal(state);
  }
}

/**
 * Adds skipped steps to the `steps` context. After a failure the build skips them without running any of their
 * code.
 */
function noteSkipped({ job, state }: JobRun, until: number): void {
  for (const { id } of job.steps.slice(0, until))
    if (!id.startsWith('__')) state.steps[id] ??= { outcome: 'skipped', conclusion: 'skipped', outputs: {} };
}

/** Runs the actions' post steps, the last one first, and works out the job's outputs. */
async function completeJob(run: JobRun): Promise<StepOutcome> {
  const { step, context, job, state } = run;
  noteSkipped(run, job.steps.length);
  let frame = run.frame();
  let ending: StepOutcome = { result: 'success' };
  for (const post of state.posts.toReversed()) {
    if (!(await run.holds(post.if, frame))) continue;
    step.note(`Post ${post.name}`);
    const { result, text } = await orFailure(run, () => runPost(run, post));
    if (!isFailure(result) || isFailure(ending.result)) continue;
    ending = { result, text: `${post.name}: ${text ?? result}` };
    if (frame.status() === 'success') frame = { ...frame, status: () => 'failure' };
  }

  const hidden = [...Object.values(run.secrets()), ...context.secrets.masks];
  const outputs = Object.entries(await run.texts(job.outputs, frame)).filter(([name, value]) => {
    const hasSecret = hidden.some((secret) => value.includes(secret));
    if (hasSecret) step.note(`The output "${name}" is left out, since it holds a secret or a masked value.`);
    return !hasSecret;
  });
  context.environment.jobOutputs = Object.fromEntries(outputs);
  return ending;
}
