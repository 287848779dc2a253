import { z } from 'zod';
import { buildReference } from '../fields.ts';

const shellTarget = z.discriminatedUnion('type', [
  z.object({ type: z.literal('local') }),
  z.object({
    type: z.literal('ssh'),
    destination: z.string().describe('As `user@host:port`, of which only the host is sure to be there.'),
    hostKey: z.string().optional(),
    identityFile: z.string().optional(),
    configFile: z.string().optional(),
  }),
  z.object({
    type: z.literal('command'),
    command: z.array(z.string()).describe('Gives a POSIX shell that reads its input.'),
    folder: z.string().describe('Where to run it.'),
  }),
]);
/** How to reach a worker from the master's machine. Its paths name files on that machine. */
export type ShellTarget = z.infer<typeof shellTarget>;

const settingPart = z.union([z.string(), z.object({ variable: z.string() })]);

const stepEnvironment = z.object({
  folder: z.string(),
  searchPath: z.string().optional().describe("The worker's own PATH."),
  env: z
    .record(z.string(), z.union([z.string(), z.null(), z.object({ items: z.array(z.array(settingPart)) })]))
    .describe("Laid over the worker's own. Null removes one, and `items` are joined as those of PATH are."),
  secrets: z.array(z.string()).describe('The variables that are left out, because they held a secret.'),
  withheld: z.array(z.string()).describe("Variables of the worker's own that a build does not get."),
});
/** Where a step ran, and with which variables. */
export type StepEnvironment = z.infer<typeof stepEnvironment>;

const container = z.object({
  engine: z.enum(['docker', 'podman']),
  name: z.string().describe('It exists only while the build runs.'),
  imageId: z.string(),
  env: z.record(z.string(), z.string()).describe('The variables that its commands inherit.'),
  user: z.string().optional(),
  mounts: z.array(z.object({ path: z.string(), readOnly: z.boolean() })),
});

export const shellView = stepEnvironment
  .extend({
    worker: z.string(),
    entrance: shellTarget,
    step: z.string(),
    umask: z.int().optional(),
    container: container.optional().describe("Where the step's commands ran, if not on the worker itself."),
    laterUse: z
      .object({ build: buildReference.nullable().describe('Null if it is deleted.'), isRunning: z.boolean() })
      .nullable()
      .describe('The latest build in the same folder, unless that is this one.'),
  })
  .meta({ id: 'Shell' });
export type ShellView = z.infer<typeof shellView>;
