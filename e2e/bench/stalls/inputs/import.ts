import assert from 'node:assert/strict';
import { join } from 'node:path';
import type { ImportedFarm } from '../../../../main/model/views/farm/buildbot.ts';
import type { ConfigText } from '../../../../main/model/views/farm/config.ts';
import { farmOf, type Input } from '../input.ts';

const masterCfg = (steps: number): string => `
from buildbot.plugins import steps, util, worker
factory = util.BuildFactory([steps.ShellCommand(command=['echo', str(n)]) for n in range(${steps})])
BuildmasterConfig = {
    'workers': [worker.LocalWorker('here')],
    'builders': [util.BuilderConfig(name='long', workernames=['here'], factory=factory)],
}
`;

/** A `master.cfg` is imported and saved, as the window does it. */
export const input: Input = {
  size: 10_000,
  unit: 'steps',
  async run(farm, size, measure) {
    await farm.start(farmOf(1));
    await farm.write('master.cfg', masterCfg(size));
    const { client } = farm;
    await measure(async () => {
      const { text } = await client.post<ImportedFarm>('/config/import', {
        file: join(farm.home, 'master.cfg'),
      });
      await client.post('/config/text', { ...(await client.get<ConfigText>('/config/text')), text });
      assert.equal(text.match(/command: \[echo/g).length, size);
    });
  },
};
