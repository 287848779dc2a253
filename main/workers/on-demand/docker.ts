import { z } from 'zod';
import { messageOf } from '../../errors/user-error.ts';
import { list, size, text } from '../../model/options.ts';
import { defineOnDemandWorker } from '../../sdk/on-demand.ts';
import { FARM_LABEL } from './labels.ts';

const options = z
  .object({
    image: text(z.string().regex(/^[^\s-]\S*$/, 'expected the name of an image, such as node:22')).describe(
      'Any image with a POSIX shell, such as node:22. It is pulled if need be.',
    ),
    program: list(text(), 1).default(['docker']).meta({
      common: true,
      description: 'The program to run, docker or podman, followed by any arguments that choose its host.',
    }),
    cpus: z.coerce
      .number('expected a number, such as 2 or 0.5')
      .positive('expected more than 0')
      .optional()
      .meta({ title: 'CPUs', description: 'The CPU limit of each container.' }),
    memory: size().optional().describe('The memory limit of each container.'),
    volumes: list(text())
      .default([])
      .describe('Volumes to mount, written as for --volume, such as ccache:/root/.ccache.'),
    args: list(text())
      .default([])
      .meta({ title: 'More arguments', description: 'Extra arguments for "docker run" or "podman run".' }),
  })
  .describe('Containers that are started on demand, with Docker or Podman.');

const shellIn = (program: readonly string[], name: string): string[] => [
  ...program,
  'exec',
  '-i',
  name,
  'sh',
];

export const docker = defineOnDemandWorker({
  options,
  address: ({ image }) => image,

  async start({ program, image, cpus, memory, volumes, args }, launch) {
    const output = await launch.run([
      ...[...program, 'run', '--detach', '--rm', `--name=${launch.name}`],
      `--label=${FARM_LABEL}=${launch.farmId}`,
      ...(cpus === undefined ? [] : [`--cpus=${cpus}`]),
      ...(memory === undefined ? [] : [`--memory=${memory}`]),
      ...volumes.map((volume) => `--volume=${volume}`),
      ...[...args, '--entrypoint=sh', image, '-c', launch.keeper],
    ]);
    // The id is cut to the 12 characters that `docker ps` shows.
    return (output.trim().split('\n').at(-1) ?? '').slice(0, 12);
  },

  connect: ({ program }, { name }, context) => Promise.resolve(context.shellThrough(shellIn(program, name))),

  async stop({ program }, { name }, context) {
    try {
      await context.run([...program, 'rm', '--force', '--volumes', name]);
    } catch (error) {
      // Older versions fail even with --force, and any may meet the removal that --rm has begun.
      if (!/no such container|already in progress/i.test(messageOf(error))) throw error;
    }
  },

  async list({ program }, context) {
    const filter = `--filter=label=${FARM_LABEL}=${context.farmId}`;
    const output = await context.run([...program, 'ps', '--all', filter, '--format={{.ID}} {{.Names}}']);
    return Array.from(output.matchAll(/^(\S+) (\S+)/gm), ([, id = '', name = '']) => ({ id, name }));
  },

  entrance: ({ program }, { name }, home) => ({
    type: 'command',
    command: shellIn(program, name),
    folder: home,
  }),
});
