import { expect } from '@playwright/test';
import { buildPath } from '../../main/client/client.ts';
import { farmThatRuns, test } from './app.fixture.ts';

test('a local build keeps the computer awake, until it ends or its master goes', async ({ farm, launch }) => {
  await farm.start(farmThatRuns('sleep 600'));
  const { electron } = await launch();
  // Electron numbers its blockers from 0.
  const held = () =>
    electron.evaluate(({ powerSaveBlocker }) => [0, 1, 2].filter((id) => powerSaveBlocker.isStarted(id)));
  expect(await held()).toEqual([]);

  await farm.force('job');
  await expect.poll(held).toEqual([0]);
  await farm.client.post(`${buildPath({ builder: 'job', number: 1 })}/stop`);
  await expect.poll(held).toEqual([]);

  await farm.force('job');
  await expect.poll(held).toEqual([1]);
  await farm.stop();
  await expect.poll(held).toEqual([]);
});
