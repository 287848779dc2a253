import { expect } from '@playwright/test';
import { untilOnline } from '../support/farm-state.ts';
import { gate } from '../support/gate.ts';
import { audit } from './audit.fixture.ts';
import { test } from './farm.fixture.ts';

const LONG_NAME = 'rack-seventeen-second-floor-linux-large-memory';

test.use({ viewport: { width: 900, height: 600 } });

test("a split build shows each worker's part as it runs, and a bar opens its log", async ({
  farm,
  page,
  visit,
}) => {
  const [start, end] = [gate(farm, 'start'), gate(farm, 'end')];
  await farm.start(`
workers:
  ${LONG_NAME}: { type: local, baseDir: ${farm.folder}/one }
  two: { type: local, baseDir: ${farm.folder}/two }
builders:
  suite:
    workers: [${LONG_NAME}, two]
    steps:
      - { name: make, command: 'touch a.t b.t; ${start.wait}' }
      - { name: check, split: { files: '*.t' }, command: 'echo begun on %(workername)s: %(files)s; ${end.wait}; echo over' }`);
  await untilOnline(farm);
  await farm.force('suite');
  await farm.buildWhen('suite', 1, () => true);
  await visit('/builders/suite/builds/1');
  const workers = page.getByRole('region', { name: 'Workers' });
  await expect(workers.getByRole('group')).toHaveCount(2);

  await start.open();
  await workers.getByRole('group', { name: 'two, running' }).getByRole('link', { name: /batch/ }).click();
  const output = page.getByRole('region', { name: /^Step check \(batch/ });
  await expect(output).toContainText(/begun on two: \w\.t/);
  // Until the other worker has its file, this one could take both.
  await expect(workers.getByRole('link', { name: /batch/ })).toHaveCount(2);
  await end.open();
  await expect(output.getByText('over', { exact: true })).toBeVisible();
  await expect(workers.getByRole('group', { name: /, success/ })).toHaveCount(2);
  const count = workers.getByRole('group', { name: LONG_NAME }).getByText('1 file').first();
  await expect(count).toBeInViewport({ ratio: 1 });
  expect(await count.evaluate((text) => text.scrollWidth - text.clientWidth)).toBe(0);
  await audit(page, 'Workers');
});
