import { z } from 'zod';
import { text } from '../../model/options.ts';
import { extended, type OnDemandType, timeoutOptions } from '../../sdk/on-demand.ts';
import type { WorkerType } from '../../sdk/transport.ts';

const HELP = 'expected a command: a string for the shell, or a list of a program and its arguments';
const commandOnMaster = z.union([text(z.string().min(1)), z.array(text()).min(1)], HELP).optional();

const switchOptions = z.object({
  start: commandOnMaster.meta({
    title: 'Start command',
    description: 'Runs on the master when a build needs the machine, to wake it or boot it.',
  }),
  stop: commandOnMaster.meta({
    title: 'Stop command',
    description: 'Runs on the master when the machine has been idle. It needs a start command.',
  }),
  buildWaitTimeout: timeoutOptions.buildWaitTimeout.describe(
    'How long an idle machine waits for another build before it is stopped. It applies only with a start command.',
  ),
  startTimeout: timeoutOptions.startTimeout.describe(
    'How long the machine may take to come online after its start command.',
  ),
});

type Switched<Options> = Options & z.infer<typeof switchOptions>;

/** Lets a worker of this type have commands that switch its machine on and off. */
export function switchable<Options>(type: WorkerType<Options>): OnDemandType<Switched<Options>> {
  return {
    ...type,
    options: extended<Switched<Options>>(type.options, switchOptions.shape)
      .refine(({ start, stop }) => start !== undefined || stop === undefined, {
        path: ['stop'],
        error: 'nothing would start the machine again. Add "start"',
      })
      .meta(type.options.meta() ?? {}),
    scaling: ({ start, buildWaitTimeout, startTimeout }) =>
      start === undefined
        ? undefined
        : { maxInstances: 1, buildWaitTimeout, startTimeout, abandonTimeout: null },
    provider: {
      async start(options, launch) {
        if (options.start) await launch.run(options.start);
        // Everybody sees an id, and the rest of a command line may hold a password.
        return type.address(options).replace(/ .*/s, '');
      },
      connect: (options, _instance, context) => type.connect(options, context),
      async stop({ stop }, _instance, context) {
        if (stop) await context.run(stop);
      },
    },
  };
}
