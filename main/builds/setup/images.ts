import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { Container } from '../../../agent/protocol/containers.ts';
import { UserError } from '../../errors/user-error.ts';
import { IMAGE_HELP, isImageName, withRegistry } from '../../model/image-name.ts';
import { fill } from '../../model/template.ts';
import type { Step } from '../../sdk/step.ts';
import type { StepContext } from '../step/run-step.ts';

/** The PATH that both Docker and Podman give an image that sets none. */
const DEFAULT_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';
const MAX_INSPECTION_BYTES = 1024 * 1024;

const inspection = z.tuple([
  z.object({
    Id: z.string().regex(/^(sha256:)?[a-f0-9]{64}$/),
    Config: z.object({ Env: z.array(z.string()).nullish() }).nullish(),
  }),
]);

export interface PreparedImage {
  /** The image's name, with properties filled in. */
  readonly name: string;
  /** The settings for a container of this image. It has no mounts, and has not been started. */
  readonly container: Container;
  /** The `uid:gid` to run as in a container, so that the files that it writes belong to the worker's user. */
  readonly workerUser: string;
}

/** Finds an image on the build's worker, which pulls it if it lacks it. */
export async function prepareImage(
  step: Step,
  context: StepContext,
  template: string,
): Promise<PreparedImage> {
  const name = fill(template, step.properties);
  if (!isImageName(name))
    throw new UserError('invalid', `${JSON.stringify(name.slice(0, 200))}: ${IMAGE_HELP}.`);
  const { program, user } = await step.once('engine', () => context.worker.containerEngine(step.signal));
  const inspect = [program, 'image', 'inspect', name];

  let found = await step.capture({ command: inspect, workdir: '.', maxLogSize: MAX_INSPECTION_BYTES });
  if (found.exitCode !== 0) {
    const pull = [program, 'pull', withRegistry(name)];
    const pulled = await step.capture(
      { command: pull, workdir: '.', description: `pulling ${name}` },
      { log: true },
    );
    found =
      pulled.exitCode === 0
        ? await step.capture({ command: inspect, workdir: '.', maxLogSize: MAX_INSPECTION_BYTES })
        : pulled;
  }
  if (found.exitCode !== 0) {
    const reason = found.stderr.trim().split('\n').at(-1)?.slice(0, 300) || found.text;
    const remedy = `Check its name, or sign in there with "${program} login"`;
    throw new UserError(
      'conflict',
      `Worker ${context.build.worker} cannot get the image ${name}. ${remedy}. ${reason}`,
    );
  }

  const [{ Id, Config }] = inspection.parse(JSON.parse(found.stdout));
  const imageId = Id.replace(/^(sha256:)?/, 'sha256:');
  const variables = (Config?.Env ?? []).map((entry) => entry.split(/=(.*)/s, 2) as [string, string]);
  const container: Container = {
    engine: program,
    name: await step.once('container', () => `headrace-build-${randomBytes(8).toString('hex')}`),
    imageId,
    env: { PATH: DEFAULT_PATH, ...Object.fromEntries(variables) },
    mounts: [],
  };
  step.note(`${name} is ${imageId}. Its ${program} container is ${container.name}.`);
  return { name, container, workerUser: user };
}
