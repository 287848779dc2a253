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
        .describe('The shell that the command opens: sh by default, or cmd for Windows.'),
    })
    .describe('A machine or container that is reached by running a command that opens a shell on it.'),
  address: ({ command }) => command.join(' '),
  entrance: ({ command }, home) => ({ type: 'command', command, folder: home }),
  connect: ({ command, shell }, { home }) =>
    Promise.resolve({
      to: shell === 'cmd' ? 'cmd' : 'shell',
      channel: processChannel(command, { cwd: home }),
    }),
});
