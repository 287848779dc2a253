import { defineWorker } from '../../sdk/transport.ts';
import { formatDestination } from './destination.ts';
import { destinationOf, shellTargetOf, sshOptions } from './options.ts';

export const sshWorker = defineWorker({
  options: sshOptions,
  address: (options) => formatDestination(destinationOf(options)),
  entrance: shellTargetOf,
  // Loaded when it is needed, since the API should not wait for ssh2.
  connect: async (options, context) => (await import('./connect.ts')).connect(options, context),
});
