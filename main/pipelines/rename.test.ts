import { expect, test } from 'vitest';
import type { ConfigOutline } from '../model/views/farm/config.ts';
import { pipelineFarm } from './pipeline-farm.fixture.ts';

const FILE = 'builders: { lint: { steps: [ls] }, test: { matrix: { n: [1, 2] }, steps: [ls] } }';

test('the builders, their history and their requests follow a renamed repository', async () => {
  const sections = ['schedulers: { tries: { type: try, builders: widget/lint } }'];
  const { farm, listed } = await pipelineFarm({ file: FILE, sections });
  await farm.build('widget/lint');
  await farm.client.post('/builders/widget%2Flint/pause');
  const waiting = await farm.force('widget/lint');
  const { entries } = await farm.client.get<ConfigOutline>('/config/entries');
  const { value, version } = entries.find(({ name }) => name === 'widget');
  await farm.client.post('/config/edits', {
    section: 'repositories',
    name: 'gadget',
    value,
    replaces: { name: 'widget', version },
  });

  await listed('gadget/lint', 'gadget/test-1', 'gadget/test-2');
  expect(await farm.list('/schedulers')).toMatchObject([{ builders: ['gadget/lint'] }]);
  await farm.client.post('/builders/gadget%2Flint/resume');
  expect(await farm.finished(waiting)).toMatchObject({
    result: 'success',
    builds: [{ builder: 'gadget/lint', number: 2 }],
  });
});
