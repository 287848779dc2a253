import { buildEverywhere } from '../build-everywhere.ts';
import type { Input } from '../input.ts';

/** One commit is built by every builder, and then every list, feed and metric is read. */
export const input: Input = {
  size: 2000,
  unit: 'builders',
  run(farm, size, measure) {
    const submit = () => farm.client.post('/changes', { who: 'ada', revision: 'r1', files: ['go'] });
    return buildEverywhere(farm, { builders: size, maxBuilds: 16, submit }, measure);
  },
};
