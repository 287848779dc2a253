import { defineWorker } from '../../sdk/transport.ts';
import { formatDestination } from './destination.ts';
import { destinationOf, sshOptions } from './options.ts';
import { resolvePath } from './user-files.ts';

export const sshWorker = defineWorker({
  options: sshOptions,
  address: (options) => formatDestination(destinationOf(options)),
  entrance: (options, home) => ({
    type: 'ssh',
    destination: formatDestination(destinationOf(options)),
    hostKey: options.hostKey,
    identityFile: options.identityFile && resolvePath(home, options.identityFile),
    configFile: options.sshConfig && resolvePath(home, options.sshConfig),
  }),
  // Loaded when it is needed, since the API should not wait for ssh2.
  connect: async (options, context) => (await import('./connect.ts')).connect(options, context),
});
