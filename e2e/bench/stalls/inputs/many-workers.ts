import { buildEverywhere } from '../build-everywhere.ts';
import type { Input } from '../input.ts';

/** Twenty builders list every worker, of which one is online. Each builds, and then every list is read. */
export const input: Input = {
  size: 1000,
  unit: 'workers',
  run(farm, size, measure) {
    const submit = () => farm.client.post('/changes', { who: 'ada', revision: 'r1', files: ['go'] });
    return buildEverywhere(farm, { builders: 20, absentWorkers: size - 1, submit }, measure);
  },
};
