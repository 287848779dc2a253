import { posix } from 'node:path';
import type { Container } from '../../../agent/protocol/containers.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Step, StepOutcome } from '../../sdk/step.ts';
import type { PlacedCommand } from '../commands/prepared-command.ts';
import type { StepContext } from '../step/run-step.ts';
import { toolsFolderOf } from '../tools/tools.ts';
import { prepareImage } from './images.ts';
import { awaitReady } from './readiness.ts';
import { idOfStep, type Setup } from './setup.ts';

/** Keeps the container alive. As its first process, the shell also reaps whatever the steps leave behind. */
const IDLE = 'trap exit TERM; while :; do sleep 86400 & wait $!; done';

const START_SECONDS = 300;

/** Starts the builder's `container`, in which the commands of its steps then run. */
export const containerSetup: Setup = {
  run: startContainer,
  tearDown: ({ background }) => background.endAll(),
};

async function startContainer(step: Step, context: StepContext): Promise<StepOutcome> {
  const { worker, definition, environment, background } = context;
  const stepId = idOfStep(step, context);
  const image = await prepareImage(step, context, (step.options as { container: string }).container);
  const baseDir = await step.once('baseDir', async () => (await worker.facts(step.signal)).baseDir);
  if (baseDir.includes(':'))
    throw new UserError(
      'invalid',
      `A container cannot mount ${baseDir}. Give the worker a baseDir without ":".`,
    );

  const tools = await toolsToMount(step, context, baseDir);
  const container: Container = {
    ...image.container,
    user: image.workerUser,
    // The image may have no account for the worker's user, whose home would then be / and not writable.
    env: { HOME: image.workerUser === '0:0' ? '/root' : '/tmp', ...image.container.env },
    localNames: Object.keys(definition.services ?? {}),
    mounts: [
      { path: posix.join(baseDir, definition.builddir), readOnly: false },
      ...(tools === undefined ? [] : [{ path: tools, readOnly: true }]),
    ],
  };
  const placed = (command: string, action: 'run' | 'exec'): PlacedCommand => ({
    command,
    workdir: '.',
    container: { ...container, action },
  });
  const description = 'The commands of the later steps run in this container.';
  await background.start(stepId, { ...placed(IDLE, 'run'), description }, step.signal);
  const failure = await awaitReady(step, context, {
    stepId,
    command: placed(':', 'exec'),
    timeout: START_SECONDS,
  });
  if (failure) return failure;

  Object.assign(environment, { container, imageId: container.imageId });
  return {
    result: 'success',
    text: `${image.name} (${container.imageId.slice('sha256:'.length).slice(0, 12)})`,
  };
}

/**
 * The folder of tools to mount. A workflow's job asks for tools only once its container is running, so it gets the
 * folder that holds all installs.
 */
async function toolsToMount(step: Step, context: StepContext, baseDir: string): Promise<string | undefined> {
  if (!context.definition.pipeline?.job) return context.environment.toolsFolder;
  const folder = toolsFolderOf(context);
  await step.once('tools folder', () => context.worker.makeFolder(folder, step.signal));
  return posix.join(baseDir, folder);
}
