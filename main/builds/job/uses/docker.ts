import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { UserError } from '../../../errors/user-error.ts';
import type { StepOutcome } from '../../../sdk/step.ts';
import type { DockerRuns, Stage } from '../../../workflows/actions/manifest.ts';
import { splitArguments } from '../../../workflows/actions/split-arguments.ts';
import type { PlacedCommand } from '../../commands/prepared-command.ts';
import { prepareImage } from '../../setup/images.ts';
import { execute } from '../execute.ts';
import type { Frame, JobRun } from '../job-run.ts';
import { type Inputs, inputVariables } from './inputs.ts';
import { absolutePath, workerFiles } from './job-paths.ts';

const IMAGE_PREFIX = 'docker://';
const HOME = 'temp/container-home';

export async function runDocker(
  run: JobRun,
  frame: Frame,
  { folder, runs, inputs }: { folder: string; runs: DockerRuns; inputs: Inputs },
  stage: Stage,
): Promise<StepOutcome> {
  const { step, context } = run;
  const root = absolutePath(run, '.');
  if (root.includes(':'))
    throw new UserError(
      'failed',
      `A Docker action cannot mount ${root}. Run this job on Linux, in a baseDir without ":".`,
    );
  const name = runs.image.startsWith(IMAGE_PREFIX)
    ? runs.image.slice(IMAGE_PREFIX.length)
    : await buildImage(run, posix.join(folder, runs.image));
  const image = await prepareImage(step, context, name);
  await step.once('home', () => workerFiles(run).putFolder({ place: HOME, name: '' }));

  const withInputs = { ...frame, contexts: { ...frame.contexts, inputs } };
  const argv = runs.args ? [] : splitArguments(inputs.args ?? '');
  for (const argument of runs.args ?? []) argv.push(await run.text(argument, withInputs));
  const isUnset = ([variable]: [string, string]): boolean =>
    !(variable in frame.env || variable in run.state.env);
  const ownEnv = Object.entries(await run.texts(runs.env ?? {}, withInputs)).filter(isUnset);
  return execute(run, frame, {
    argv,
    env: { ...Object.fromEntries(ownEnv), ...inputVariables(inputs) },
    container: {
      ...image.container,
      action: 'run',
      entrypoint: runs[stage] ?? (inputs.entrypoint || undefined),
      // The container runs as the worker's user, who could not otherwise delete its files before the next job.
      user: image.workerUser,
      env: { ...image.container.env, HOME: '/github/home' },
      mounts: [
        { path: root, readOnly: false },
        // Many actions take these two paths for granted.
        { path: run.paths.workspace, target: '/github/workspace', readOnly: false },
        { path: absolutePath(run, HOME), target: '/github/home', readOnly: false },
      ],
    },
  });
}

/** Builds an action's image, and returns its name. The engine's own cache makes a second build quick. */
async function buildImage({ step, context }: JobRun, dockerfile: string): Promise<string> {
  const { program } = await step.once('engine', () => context.worker.containerEngine(step.signal));
  // The path lies in the builder's folder, so no other running job builds an image of this name.
  const name = `localhost/headrace-action:${createHash('sha256').update(dockerfile).digest('hex').slice(0, 16)}`;
  const command = [program, 'build', `--tag=${name}`, `--file=${dockerfile}`, posix.dirname(dockerfile)];
  const { result, text } = await step.run({ command, workdir: '.', container: null } as PlacedCommand);
  if (result !== 'success') throw new UserError('failed', `The action's image could not be built: ${text}.`);
  return name;
}
