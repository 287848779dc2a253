import { dockerFor, kubernetesFor } from '../../support/services/containers.ts';
import { endBridges, workerContract } from '../workers/contract.fixture.ts';

for (const [kind, standIn] of Object.entries({ docker: dockerFor, kubernetes: kubernetesFor })) {
  workerContract(kind, (farm) => {
    const { worker, containers } = standIn(farm);
    return { worker, cut: () => endBridges(farm), dispose: async () => containers.removeAll() };
  });
}

workerContract('command, with a start command', (farm) => ({
  worker: { type: 'command', command: ['env', 'SHELL=/bin/sh', 'sh'], start: 'true', stop: 'true' },
  cut: () => endBridges(farm),
}));
