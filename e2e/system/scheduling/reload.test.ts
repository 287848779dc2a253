import { expect, test } from 'vitest';
import type { FarmView } from '../../../main/model/views/farm/farm.ts';
import type { TestFarm } from '../../support/farm.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { untilRunning } from '../../support/farm-state.ts';
import { gate } from '../../support/gate.ts';

const config = (farm: TestFarm, word: string): string => `
project: { name: ${word} }
workers: { here: { type: local } }
locks: { ${word}: {} }
builders:
  say:
    workers: [here]
    category: ${word}
    builddir: in/${word}
    env: { WORD: ${word} }
    steps:
      - command: ${gate(farm, 'say').wait}
      - { name: tell, command: 'echo "$WORD $PWD"', locks: [${word}] }
  idle: { workers: [here], steps: [{ command: "true" }] }
schedulers:
  commits: { type: change, treeStableTimer: 1h, builders: [idle] }
`;

test('a reload touches only what changed, and a running build finishes as it began', async () => {
  const farm = await newFarm();
  await farm.start(config(farm, 'old'));
  await farm.client.post('/changes', { who: 'tester' });
  await farm.force('say');
  await untilRunning(farm, 'say');
  const untouched = () => Promise.all([farm.list('/workers'), farm.list('/schedulers')]);
  const before = await untouched();

  await farm.reconfigure(config(farm, 'new'));
  expect(await untouched()).toEqual(before);
  expect(await farm.client.get('/builders/say')).toMatchObject({ category: 'new' });
  await gate(farm, 'say').open();
  expect(await farm.text(await farm.buildWhen('say', 1), 'tell')).toMatch(/^old .*\/in\/old\/build\n$/);
  expect(await farm.text(await farm.build('say'), 'tell')).toMatch(/^new .*\/in\/new\/build\n$/);
});

test('a changed file, SIGHUP and reconfig each reload, and a bad file changes nothing', async () => {
  const farm = await newFarm();
  await farm.start(config(farm, 'old'));
  const show = (): Promise<FarmView> => farm.client.get('/farm');

  await farm.write('farm.yaml', config(farm, 'new'));
  await farm.until(async () => (await show()).project.name === 'new');
  for (const reload of [() => farm.master?.kill('SIGHUP'), () => farm.cli('reconfig')]) {
    const { configLoadedAt } = await show();
    await reload();
    await farm.until(async () => (await show()).configLoadedAt !== configLoadedAt);
  }

  await farm.write(
    'farm.yaml',
    config(farm, 'bad').replace('locks: [bad]', 'locks: [{ lock: bad, count: 2 }]'),
  );
  expect(await farm.cli('reconfig')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('can never fit'),
  });
  expect(await show()).toMatchObject({ project: { name: 'new' }, configErrors: [{ line: 13 }] });
  expect(await farm.build('idle')).toMatchObject({ result: 'success' });
});
