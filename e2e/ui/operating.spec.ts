import { expect } from '@playwright/test';
import { COMMIT_MESSAGE, startBusyFarm } from './busy-farm.fixture.ts';
import { expectResult, goTo, press, test } from './farm.fixture.ts';

const FARM = `
workers: { here: { type: local } }
builders:
  long: { workers: [here], steps: [{ command: "echo for %(target:-all)s; sleep 600" }] }
  quick: { workers: [here], steps: [{ command: "true" }] }
`;

test('a forced build streams its log until it is stopped', async ({ farm, page, visit }) => {
  await farm.start(FARM);
  await visit('/builders');
  await press(page, 'Custom build of long');
  await page.getByLabel('Properties').fill('target=docs');
  await press(page, 'Force build');
  await page.getByRole('link', { name: 'View' }).click();
  await expectResult(page, 'running');
  await expect(page.getByRole('log')).toContainText('for docs');
  await press(page, 'Stop long #1');
  await expectResult(page, 'cancelled');
});

for (const subject of ['the farm', 'quick']) {
  test(`a request waits while ${subject} is paused`, async ({ farm, page, visit }) => {
    await farm.start(FARM);
    await visit('/builders');
    await press(page, `Pause ${subject}`);
    await expect(page.getByRole('button', { name: `Resume ${subject}` })).toBeVisible();
    await press(page, 'Force quick');
    await goTo(page, 'Queue');
    await expect(page.getByRole('row', { name: 'quick' })).toContainText('paused');

    await goTo(page, 'Builders');
    await press(page, `Resume ${subject}`);
    await expect(page.getByRole('link', { name: 'Last result of quick: success' })).toBeVisible();
  });
}

test('the queue and the locks say who waits for whom, and follow the lock', async ({ farm, page, visit }) => {
  await startBusyFarm(farm);
  await visit('/queue');
  await expect(page.getByRole('row', { name: 'report' })).toContainText('lock database, held by migrate #1');

  await goTo(page, 'Locks');
  const lock = page.getByRole('region', { name: 'Lock database' });
  await expect(lock.getByRole('list', { name: 'Holders' })).toContainText('migrate #1');
  await expect(lock.getByRole('list', { name: 'Waiters' })).toContainText('report');

  await farm.client.post('/builders/migrate/builds/1/stop');
  expect(await farm.buildWhen('report', 1)).toMatchObject({ result: 'success' });
  await expect(lock).toContainText('0 of 1');
  await goTo(page, 'Queue');
  await expect(page.getByText('Nothing is waiting')).toBeVisible();
});

test('a request is cancelled from the queue', async ({ farm, page, visit }) => {
  await startBusyFarm(farm);
  await visit('/queue');
  await press(page, /^Cancel request \d+ for report$/);
  await expect(page.getByText('Nothing is waiting')).toBeVisible();
  expect(await farm.list('/builders/report/builds')).toEqual([]);
});

test('a request is moved to the front of the queue', async ({ farm, page, visit }) => {
  await startBusyFarm(farm);
  await farm.client.post('/farm/pause');
  await farm.force('unit');
  await visit('/queue');
  const rows = page.getByRole('table', { name: 'Queue' }).getByRole('row');
  await expect(rows).toHaveText([/^Request/, /^report/, /^unit/]);
  await press(page, /^Move request \d+ for unit to the front$/);
  await expect(rows).toHaveText([/^Request/, /^unit.*priority \d/, /^report/]);
});

test('a commit shows with its scheduler and its build', async ({ farm, page, visit }) => {
  await startBusyFarm(farm);
  await visit('/schedulers');
  await expect(page.getByRole('row', { name: 'leap-day' })).toContainText('Never');
  await expect(page.getByRole('row', { name: 'on-commit' }).locator('time')).toBeVisible();

  await goTo(page, 'Changes');
  const changes = page.getByRole('list', { name: 'Changes' });
  await expect(changes).toContainText(COMMIT_MESSAGE);
  await expect(changes).toContainText('reviewer');
  await changes.getByRole('link', { name: 'unit #1, failure' }).click();
  await page.getByRole('tab', { name: 'Steps' }).click();
  await expect(page.getByRole('log').getByText('not ok', { exact: true })).toBeVisible();
});

test('the force form refuses a mistyped branch, and suggests the right one', async ({
  farm,
  page,
  visit,
  consoleErrors,
}) => {
  await startBusyFarm(farm);
  await visit('/builders');
  await press(page, 'Custom build of unit');
  await page.getByLabel('Branch').fill('mian');
  await press(page, 'Force build');
  await expect(page.getByRole('dialog')).toContainText('Did you mean "main"?');
  expect(await farm.list('/builders/unit/builds')).toHaveLength(1);
  await consoleErrors.expectStatus(400, '/builders/unit/force');
});
