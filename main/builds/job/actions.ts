import { UserError } from '../../errors/user-error.ts';
import { isFailure } from '../../model/result.ts';
import { type JobStep, type JsonObject, objectOf, type UsesStep } from '../../model/workflow.ts';
import type { StepOutcome } from '../../sdk/step.ts';
import { type ActionName, majorVersionOf, parseUses } from '../../workflows/actions/action-name.ts';
import { checkUses } from '../../workflows/actions/check-uses.ts';
import type { DockerRuns, JavaScriptRuns, Stage } from '../../workflows/actions/manifest.ts';
import { servedAs } from '../../workflows/actions/served-actions.ts';
import { asText } from '../../workflows/templates.ts';
import type { Frame, JobRun } from './job-run.ts';
import type { PostStep } from './job-state.ts';
import { type CacheRequest, save } from './served/cache.ts';
import { serve } from './served/serve.ts';
import { actionStateOf } from './uses/action-state.ts';
import { compositeFrame, runComposite } from './uses/composite.ts';
import { runDocker } from './uses/docker.ts';
import { givenInputs, type Inputs, inputWarnings, withDefaults } from './uses/inputs.ts';
import { runJavaScript } from './uses/javascript.ts';
import { type Action, loadAction } from './uses/load-action.ts';

/** One step's use of a JavaScript or Docker action. */
interface Call {
  readonly folder: string;
  readonly runs: JavaScriptRuns | DockerRuns;
  readonly inputs: Inputs;
}

type PostData = { cache: CacheRequest } | { call: Call; frame: Pick<Frame, 'key' | 'env' | 'contexts'> };

/** GitHub's limit on actions within composite actions. */
const MAX_DEPTH = 10;

/** Fetches the job's remote actions, and runs their `pre` scripts. As on GitHub, this ignores each step's `if`. */
export function prepareActions(run: JobRun): Promise<void> {
  const frame = run.frame();
  return prepareSteps(run, run.job.steps, frame, () => Promise.resolve(frame));
}

/**
 * Prepares the actions of these steps, including those inside composite actions. `evaluateParent` returns `parent`
 * with its variables and inputs. They may depend on a step that has not run yet, so they are evaluated only if an
 * action has a `pre`.
 */
async function prepareSteps(
  run: JobRun,
  steps: readonly JobStep[],
  parent: Frame,
  evaluateParent: () => Promise<Frame>,
): Promise<void> {
  for (const step of steps) {
    if (!('uses' in step)) continue;
    const name = nameOf(run, step, parent);
    if (name.kind !== 'remote' || servedAs(name)) continue;
    const outer = run.stepFrame(step, parent);
    const action = await load(run, step, name, outer);
    const evaluate = async (): Promise<{ frame: Frame; inputs: Inputs }> => {
      const caller = await run.withEnv(step, run.stepFrame(step, await evaluateParent()));
      const frame = inAction(caller, name, action);
      return {
        frame,
        inputs: await withDefaults(run, action, await givenInputs(run, step, caller), frame),
      };
    };

    const { runs, folder } = action;
    if (runs.using === 'composite') {
      await prepareSteps(run, runs.steps, inAction(outer, name, action), async () => {
        const { frame, inputs } = await evaluate();
        return compositeFrame(frame, inputs);
      });
    } else if (runs.pre) {
      actionStateOf(run).prepared.push(outer.key);
      const { frame, inputs } = await evaluate();
      if (!(await run.holds(runs.preIf ?? 'always()', frame))) continue;
      run.step.note(`Pre ${step.uses}`);
      const { result, text } = await begin(run, step, frame, { folder, runs, inputs }, 'pre');
      if (isFailure(result)) throw new UserError('failed', `The "pre" of ${step.uses} failed: ${text}.`);
    }
  }
}

/** Runs a step that has `uses`. The caller has already checked its `if`. */
export async function runAction(run: JobRun, step: UsesStep, caller: Frame): Promise<StepOutcome> {
  const name = nameOf(run, step, caller);
  const given = await givenInputs(run, step, caller);
  const served = name.kind === 'remote' && servedAs(name);
  if (served)
    return serve(run, caller, {
      action: served,
      version: majorVersionOf(name),
      inputs: given,
    });

  const action = await load(run, step, name, caller);
  const frame = inAction(caller, name, action);
  for (const warning of inputWarnings(action, given)) run.step.note(warning);
  const inputs = await withDefaults(run, action, given, frame);
  const { runs, folder } = action;
  if (runs.using === 'composite') return runComposite(run, frame, runs, inputs);
  if (runs.pre && !actionStateOf(run).prepared.includes(frame.key))
    run.step.note(
      `The "pre" of ${step.uses} is not run: a local action, and what it uses, is read only when its turn comes.`,
    );
  return begin(run, step, frame, { folder, runs, inputs }, 'main');
}

/** Does what an action has left for the end of the job. */
export function runPost(run: JobRun, post: PostStep): Promise<StepOutcome> {
  const data = post.data as PostData;
  return 'cache' in data
    ? save(run, data.cache)
    : runStage(run, { ...run.frame(), ...data.frame }, data.call, 'post');
}

/** `$/folder` in an action or a workflow of another repository stands for a folder of that repository. */
function nameOf({ job }: JobRun, { uses }: UsesStep, caller: Frame): ActionName {
  const name = parseUses(uses);
  if (name.kind !== 'self') return name;
  const { action_repository: repository, action_ref: ref } = objectOf(caller.contexts.github);
  const origin = repository ? { repository: asText(repository), ref: asText(ref) } : job.origin;
  return origin ? { kind: 'remote', ...origin, path: name.path } : name;
}

function load(run: JobRun, { uses }: UsesStep, name: ActionName, caller: Frame): Promise<Action> {
  const [problem] = checkUses(uses, {});
  if (problem !== undefined) throw new UserError('failed', problem);
  if (caller.key.split('/').length - 1 > MAX_DEPTH)
    throw new UserError(
      'failed',
      `${uses} is nested more than ${MAX_DEPTH} deep. Does a composite action use itself?`,
    );
  // An action counts as vouched for if a remote action or workflow uses it. Inside a local action
  // `action_repository` is empty, so what that uses does not count, even in a remote workflow.
  const { action_repository: remoteUser = run.job.origin } = objectOf(caller.contexts.github);
  return loadAction(run, name, Boolean(remoteUser));
}

/** Adds what the `github` context says about the running action. */
function inAction(frame: Frame, name: ActionName, { folder }: Action): Frame {
  const { repository = '', ref = '' } = name.kind === 'remote' ? name : {};
  const own = {
    action_path: folder,
    action_repository: repository,
    action_ref: ref,
  };
  return {
    ...frame,
    contexts: {
      ...frame.contexts,
      github: { ...objectOf(frame.contexts.github), ...own },
    },
  };
}

/** Runs a stage of an action. Its `post` is registered first, because that must run even if the stage fails. */
function begin(run: JobRun, step: UsesStep, frame: Frame, call: Call, stage: Stage): Promise<StepOutcome> {
  const { key, env, contexts } = frame;
  const { posts } = run.state;
  if (call.runs.post) {
    const earlier = posts.findIndex(({ data }) => (data as { frame?: JsonObject }).frame?.key === key);
    const data: PostData = { call, frame: { key, env, contexts } };
    posts[earlier < 0 ? posts.length : earlier] = {
      name: step.uses,
      if: call.runs.postIf ?? 'always()',
      data,
    };
  }
  return runStage(run, frame, call, stage);
}

async function runStage(
  run: JobRun,
  frame: Frame,
  { runs, ...call }: Call,
  stage: Stage,
): Promise<StepOutcome> {
  const { result, text } = await (runs.using === 'docker'
    ? runDocker(run, frame, { ...call, runs }, stage)
    : runJavaScript(run, frame, { ...call, runs }, stage));
  return { result, text };
}
