import { z } from 'zod';
import { text } from '../model/options.ts';
import { defineWorker } from '../sdk/transport.ts';
import { processChannel } from './process-channel.ts';

const HELP = 'expected a program and its arguments that give a shell, such as [docker, exec, -i, box, sh]';

/** Whatever a command gives a shell on: a container, a pod, a cluster's node. */
export const commandWorker = defineWorker({
  options: z
    .object({
      command: z
        .array(text(), { error: (issue) => (issue.input === undefined ? undefined : HELP) })
        .min(1, HELP)
        .describe('A program and its arguments, one on each line, such as docker, exec, -i, box, sh.'),
      shell: z
        .enum(['sh', 'cmd'])
        .optional()
        .describe('What the command gives: sh by default, or cmd on Windows.'),
    })
    .describe('Whatever a command gives a shell on, such as a container.'),
  address: ({ command }) => command.join(' '),
  entrance: ({ command }, home) => ({ type: 'command', command, folder: home }),
  connect: ({ command, shell }, { home }) =>
    Promise.resolve({
      to: shell === 'cmd' ? 'cmd' : 'shell',
      channel: processChannel(command, { cwd: home }),
    }),
});
