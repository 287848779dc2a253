import { expect } from '@playwright/test';
import { audit } from './audit.fixture.ts';
import { startBusyFarm } from './busy-farm.fixture.ts';
import { test } from './farm.fixture.ts';
import { choose, expectArrival, typeInPalette } from './keyboard.fixture.ts';
import { startProjects } from './projects.fixture.ts';

test('the palette finds workers, repositories, branches and commits', async ({ farm, page, visit }) => {
  const { widget, poll, broken } = await startProjects(farm);
  await widget.git('branch', 'topic/Größe');
  await poll('widget');
  await visit();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Projects');
  await expect(page.getByRole('heading', { level: 1 })).not.toBeFocused();

  await choose(page, 'here', 'here');
  await expectArrival(page, 'here');
  await choose(page, 'widg', 'widget');
  await expectArrival(page, 'widget');
  await choose(page, 'GRÖß', 'topic/Größe');
  await expect(page).toHaveURL(/repositories\/widget\?tab=commits&branch=topic/);
  await choose(page, broken.slice(0, 7).toUpperCase(), 'Round <b>down</b>');
  await expect(page).toHaveURL(new RegExp(`/commits/${broken}$`));
  await choose(page, 'test add', 'Add a test');
  await expect(page.getByRole('main')).toContainText('Add a test');

  await typeInPalette(page, '%_');
  await audit(page, 'Nothing matches.');
});

test("the palette offers each of a screen's buttons, and asks what the button asks", async ({
  farm,
  page,
  visit,
}) => {
  await startBusyFarm(farm);
  await visit('/builders/migrate/builds/1');
  await expect(page.getByRole('log')).toContainText('migrating');
  await typeInPalette(page, '');
  await expect(page.getByRole('group', { name: 'On this screen' })).toContainText(
    /Shell.*Pin.*Stop migrate #1.*Wrap lines.*Save the log/,
  );
  await audit(page, 'On this screen');
  await page.keyboard.press('Escape');

  await choose(page, 'pin', 'Pin');
  await expect(page.getByRole('button', { name: 'Unpin' })).toBeVisible();
  await choose(page, 'shell', 'Shell');
  await expect(page.getByRole('dialog')).toContainText('headrace shell migrate 1');
  await page.keyboard.press('Escape');
  await choose(page, 'custom report', 'Custom build of report');
  await expect(page.getByRole('dialog', { name: 'Force report' }).getByLabel('Branch')).toBeFocused();
  await page.keyboard.press('Escape');
  await choose(page, 'pause report', 'Pause report');
  await expect(page.getByText('Paused report.')).toBeVisible();
  await choose(page, 'pause farm', 'Pause the farm');
  await expect(page.getByText('The farm is paused', { exact: true })).toBeVisible();

  await visit('/queue');
  await expect(page.getByRole('table', { name: 'Queue' })).toContainText('report');
  await choose(page, 'cancel report', 'Cancel request');
  await expect.poll(() => farm.list('/queue')).toEqual([]);
  await choose(page, 'import', 'Import master.cfg');
  await expect(page.getByRole('heading', { level: 1 })).toContainText('Import');

  await visit('/problems/1');
  await expect(page.getByRole('button', { name: 'Dismiss' })).toBeVisible();
  await choose(page, 'dismiss', 'Dismiss');
  await expect(page.getByRole('dialog').getByRole('button', { name: 'Cancel' })).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toBeHidden();
  expect(await farm.client.get('/problems/1')).toMatchObject({ state: 'open' });

  // Each first request is held back, so the second choice comes while it is under way.
  const forced: string[] = [];
  await page.route(
    '**/force',
    (route) =>
      void forced.push(
        route
          .request()
          .url()
          .replace(/.*builders/, ''),
      ),
  );
  for (const name of ['unit', 'unit', 'report']) await choose(page, `force ${name}`, `Force ${name}`);
  await expect.poll(() => forced).toEqual(['/unit/force', '/report/force']);
  await choose(page, 'unit #1', 'failure');
  await page.route('**/rebuild', () => {});
  await choose(page, 'rebuild', 'Rebuild');
  await typeInPalette(page, 'rebuild');
  await expect(page.getByRole('option', { name: 'Rebuild' })).toBeDisabled();
});

test('the palette offers a viewer no command that the viewer may not run', async ({ farm, page }) => {
  await startBusyFarm(farm);
  await farm.addUser('val', 'view', 'long enough');
  await page.goto(`${farm.url}/builders/migrate/builds/1`);
  await page.getByLabel('Name', { exact: true }).fill('val');
  await page.getByLabel('Password', { exact: true }).fill('long enough');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('log')).toContainText('migrating');

  await typeInPalette(page, '');
  await expect(page.getByRole('option', { name: 'Show trends of unit' })).toBeAttached();
  await expect(
    page.getByRole('option', { name: /^(Stop|Shell|Pin|Force|Custom|Pause|Add|Import|Edit)/ }),
  ).toHaveCount(0);
});
