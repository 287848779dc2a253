import { join } from 'node:path';
import { expect } from '@playwright/test';
import { dockerFor } from '../support/services/containers.ts';
import { audit } from './audit.fixture.ts';
import { goTo, press, test } from './farm.fixture.ts';

test("an instance is started and stopped on its worker's page, and the queue says why one cannot start", async ({
  farm,
  page,
  visit,
}) => {
  const { worker, containers } = dockerFor(farm);
  const workers = { boxes: { ...worker, maxInstances: 2 }, broken: { ...worker, image: 'missing' } };
  await farm.start(
    JSON.stringify({ workers, builders: { full: { workers: ['broken'], steps: [{ command: 'true' }] } } }),
  );
  await visit('/workers/boxes');
  await audit(page, 'standby');
  await press(page, 'Start one now');
  await expect(page.getByRole('table', { name: 'Instances' })).toContainText('online');
  await audit(page, '1 of 2 instances');
  await expect(page.getByText('free of')).toHaveCount(2);
  await expect(page.getByText('Tools', { exact: true })).toBeVisible();
  await press(page, 'Stop boxes/1');
  await expect(page.getByText('0 of 2 instances')).toBeVisible();
  expect(containers.all()).toEqual([]);

  await farm.force('full');
  await goTo(page, 'Queue');
  await expect(page.getByText(/worker broken is .*pull access denied/)).toBeVisible();
});

test('a worker that is back on standby still says why its last instance did not start', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(
    JSON.stringify({ workers: { lab: { type: 'command', command: ['sh'], start: 'false' } } }),
  );
  await visit('/workers/lab');
  await press(page, 'Start one now');
  await audit(page, 'The last instance did not start: "false" failed');
});

test("a banner names a removed worker's instance that cannot be stopped", async ({ farm, page, visit }) => {
  const command = ['sh', '-c', 'SHELL=/bin/sh exec sh'];
  const lab = { type: 'command', command, start: 'true', stop: 'false', baseDir: join(farm.folder, 'lab') };
  await farm.start(JSON.stringify({ workers: { lab } }));
  await farm.cli('worker', 'start', 'lab');
  await visit('/workers');
  await expect(page.getByRole('link', { name: 'lab' })).toBeVisible();
  await farm.reconfigure('{}');
  await audit(page, 'An instance of the removed worker lab (sh) may still be running');
  // A master that quits waits a while for its instances.
  await page.close();
  await farm.stop('SIGKILL');
});
