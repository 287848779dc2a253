import { posix } from 'node:path';
import type { ServiceDefinition } from '../../model/farm.ts';
import type { Step, StepOutcome } from '../../sdk/step.ts';
import { inBuildEnvironment } from '../commands/build-environment.ts';
import type { PlacedCommand } from '../commands/prepared-command.ts';
import type { StepContext } from '../step/run-step.ts';
import { prepareImage } from './images.ts';
import { awaitReady } from './readiness.ts';
import { idOfStep, type Setup } from './setup.ts';

/** Holds a folder for each service, in the builder's folder. */
const SERVICES_FOLDER = '.services';

/** Starts one of a builder's `services`, and waits until it is ready. */
export const serviceSetup: Setup = { run: startService, tearDown: ({ background }) => background.endAll() };

async function startService(step: Step, context: StepContext): Promise<StepOutcome> {
  const { worker, definition, environment, background } = context;
  const { name, service } = step.options as { name: string; service: ServiceDefinition };
  const stepId = idOfStep(step, context);
  const image = service.image === undefined ? undefined : await prepareImage(step, context, service.image);
  if (image)
    environment.serviceImageIds = { ...environment.serviceImageIds, [name]: image.container.imageId };

  // What a database wrote in one build must not be there in the next.
  const workdir = posix.join(SERVICES_FOLDER, name);
  await step.once('folder', () => worker.remove(posix.join(definition.builddir, workdir), step.signal));
  const port = await step.once('port', () => worker.freePort(step.signal));
  step.setProperty(`${name}-port`, port);

  const publish = service.port === undefined ? undefined : { workerPort: port, containerPort: service.port };
  const env = inBuildEnvironment(
    { variables: { PORT: String(service.port ?? port) } },
    step.fillEnv(service.env),
  );
  const placed = (command: ServiceDefinition['command'], action: 'run' | 'exec'): PlacedCommand => ({
    command: step.fillCommand(command ?? []),
    workdir,
    env,
    container: image && { ...image.container, publish, action },
  });
  const description = service.command === undefined ? "The image's own command runs." : undefined;
  await background.start(stepId, { ...placed(service.command, 'run'), description }, step.signal);

  const place = [image?.name, `on port ${port}`].filter(Boolean).join(' ');
  const started: StepOutcome = { result: 'success', text: `started ${place}` };
  if (service.ready === undefined) return started;
  const check = { stepId, command: placed(service.ready, 'exec'), timeout: service.readyTimeout };
  return (await awaitReady(step, context, check)) ?? started;
}
