import { z } from 'zod';
import { IMAGE_HELP, isImageName } from '../../model/image-name.ts';
import { command, duration, environment, integer, marked } from '../../model/options.ts';
import { hasPlaceholders } from '../../model/template.ts';

const MAX_SERVICES = 20;
const MAX_READY_SECONDS = 3600;

/** A name with a property in it is checked when the build has filled it. */
export function image(): z.ZodType<string> {
  return marked(
    { kind: 'template' },
    z
      .string()
      .refine((name) => hasPlaceholders(name) || isImageName(name), IMAGE_HELP)
      .refine((name) => !name.includes('%(secret:'), "an image's name is shown, so it cannot hold a secret"),
  );
}

const service = z
  .object({
    command: command().optional().meta({
      common: true,
      description:
        'Runs the service in the foreground, on the worker or in its image. It gets a free port as $PORT.',
    }),
    image: image().optional().meta({
      common: true,
      description: 'Runs the service in a container of this image, with Docker or Podman.',
    }),
    port: integer(1, 65_535).optional().meta({
      title: "Image's port",
      description: "The fixed port on which the image listens. The service's free port is forwarded to it.",
    }),
    env: environment().default({}).describe('Environment variables for the service and for its ready check.'),
    ready: command().optional().meta({
      common: true,
      title: 'Ready check',
      description:
        'A command that is repeated, where the service runs, until it passes. Without it, the build does not wait for the service.',
    }),
    readyTimeout: duration()
      .refine(
        (seconds) => seconds > 0 && seconds <= MAX_READY_SECONDS,
        'expected more than 0, and at most 1h',
      )
      .default(60)
      .describe('How long to wait for "ready" to pass.'),
  })
  .refine((given) => given.command ?? given.image, 'a service needs a "command" or an "image". Add one')
  .refine((given) => given.port === undefined || given.image !== undefined, {
    path: ['port'],
    error: 'only an image has a port of its own. Have the command listen on $PORT',
  });

/** A service's name is also used in the names of a folder, a step and a property. */
const serviceName = z
  .string()
  .regex(
    /^[A-Za-z][\w-]{0,62}$/,
    'a name has up to 63 letters, digits, "_" and "-", and begins with a letter',
  );

export const services = z
  .record(serviceName, service)
  .refine(
    (given) => Object.keys(given).length <= MAX_SERVICES,
    `a builder can have up to ${MAX_SERVICES} services. Start the others from one command`,
  );
