import { UserError } from '../../errors/user-error.ts';
import { isFailure } from '../../model/result.ts';
import type { JobStep, RunStep } from '../../model/workflow.ts';
import type { StepOutcome } from '../../sdk/step.ts';
import { isTrue } from '../../workflows/templates.ts';
import { runAction } from './actions.ts';
import { execute } from './execute.ts';
import { type Frame, type JobRun, WORKSPACE } from './job-run.ts';
import type { StepStatus } from './job-state.ts';
import { defaultShells, shellOf } from './shells.ts';
import { fromBuilderFolder, isFolderOnWorker, isInBuilderFolder } from './uses/job-paths.ts';

/** Takes one step of a job, or of a composite action, from its `if` to its entry in the `steps` context. */
export async function runJobStep(run: JobRun, step: JobStep, parent: Frame): Promise<StepOutcome> {
  const frame = run.stepFrame(step, parent);
  const { outputs } = frame;
  const record = (outcome: StepStatus, conclusion = outcome): void => {
    if (!step.id.startsWith('__')) parent.steps[step.id] = { outcome, conclusion, outputs };
  };
  const ending = await orFailure(run, () => perform(run, step, frame)).catch((error: unknown) => {
    record('cancelled');
    throw error;
  });

  if (!isFailure(ending.result)) {
    record(ending.result === 'skipped' ? 'skipped' : 'success');
    return ending;
  }
  const mayFail = isTrue(await run.evaluate(step.continueOnError, frame));
  record('failure', mayFail ? 'success' : 'failure');
  return mayFail ? { result: 'warnings', text: `${ending.text ?? 'failed'} (continue-on-error)` } : ending;
}

/** Turns an error in the workflow, such as a bad expression, into a failure of the step, as for a failed command. */
export async function orFailure(run: JobRun, work: () => Promise<StepOutcome>): Promise<StepOutcome> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof UserError) || !['failed', 'missing'].includes(error.kind)) throw error;
    run.step.note(error.message);
    return { result: 'failure', text: run.context.secrets.mask(error.message).split('\n')[0] };
  }
}

async function perform(run: JobRun, step: JobStep, outer: Frame): Promise<StepOutcome> {
  const withEnv = await run.withEnv(step, outer);
  if (!(await run.holds(step.if, withEnv))) return { result: 'skipped', text: 'its "if" is false' };
  const minutes = Number(await run.evaluate(step.timeoutMinutes, withEnv));
  const frame = { ...withEnv, maxTime: minutes > 0 ? minutes * 60 : outer.maxTime };
  if ('uses' in step) return runAction(run, step, frame);
  // The job's defaults do not reach into a composite action.
  const defaults = frame.steps === run.state.steps ? run.job.defaults : {};
  const { shell = defaults.shell, workingDirectory = defaults.workingDirectory } = step;
  return runScript(run, { ...step, shell, workingDirectory }, frame);
}

/**
 * Fails the step if its working directory is missing, as GitHub does, since the worker would create it instead. A
 * path outside the builder's folder is not checked, because it may exist only in a container.
 */
async function requireFolder(run: JobRun, written: string): Promise<void> {
  const path = fromBuilderFolder(run, written);
  if (path === WORKSPACE || !isInBuilderFolder(path)) return;
  if (!(await run.step.once('find folder', () => isFolderOnWorker(run, path))))
    throw new UserError('missing', `The working directory ${written} does not exist.`);
}

async function runScript(run: JobRun, step: RunStep, frame: Frame): Promise<StepOutcome> {
  const script = await run.text(step.run, frame);
  const workdir = await run.text(step.workingDirectory, frame);
  await requireFolder(run, workdir);
  const named = await run.text(step.shell, frame);
  const runIn = (written: string): ReturnType<typeof execute> => {
    const shell = shellOf(written, run.state.os);
    const path = run.stepFile(frame.key, shell.extension);
    const argv = shell.argvFor(path);
    return execute(run, frame, { argv, workdir, script: { path, text: shell.wrap(script) } });
  };
  const isInContainer = run.context.environment.container !== undefined;
  const [first = '', fallback] = named ? [named] : defaultShells(run.state.os, isInContainer);
  const outcome = await runIn(first);
  const isMissing = outcome.exitCode === null && outcome.text.includes('was not found');
  const { result, text, incomplete } = fallback && isMissing ? await runIn(fallback) : outcome;
  return { result, text, incomplete };
}
