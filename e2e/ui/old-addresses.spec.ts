import { expect } from '@playwright/test';
import { COMMIT_MESSAGE, startBusyFarm } from './busy-farm.fixture.ts';
import { press, test } from './farm.fixture.ts';

test("Buildbot's addresses open their screens, as their arguments ask", async ({ farm, page, visit }) => {
  await startBusyFarm(farm);
  await farm.client.post('/config/reload');
  await farm.build('unit');
  const column = (name: string) => page.getByRole('group', { name, exact: true });
  const builds = page.getByRole('table').getByRole('link');

  await visit('/waterfall?builder=unit&builder=report&builder=mig&show_events=false&branch=trunk');
  await expect(column('unit').getByRole('link', { name: /^unit #1/ })).toBeVisible();
  await expect(column('report')).toBeVisible();
  await expect(column('migrate')).toBeHidden();
  await expect(column('Changes')).not.toContainText('Configuration reloaded');
  await press(page, 'Show workers and reloads');
  await expect(column('Changes')).toContainText('Configuration reloaded');

  const { startedAt } = await farm.show({ builder: 'unit', number: 2 });
  await visit(`/waterfall?last_time=${Date.parse(startedAt) / 1000}&show_time=3600`);
  await expect(column('unit').getByRole('link', { name: /^unit #1/ })).toBeVisible();
  await expect(column('unit').getByRole('link', { name: /^unit #2/ })).toBeHidden();
  await press(page, 'Show all times');
  await expect(column('unit').getByRole('link', { name: /^unit #2/ })).toBeVisible();

  await visit('/one_line_per_build?numbuilds=1&branch=main&branch=other');
  await expect(builds).toHaveText(['unit #2', /Escape/]);
  await visit('/one_box_per_builder?builder=unit&branch=other');
  await expect(page.getByRole('list', { name: 'Builders' })).toContainText('No result');
  await page.getByRole('searchbox', { name: 'Branch' }).fill('other, main');
  await expect(page.getByRole('link', { name: 'Last result of unit: failure' })).toHaveText('#2');

  await visit('/builders/unit/builds/1/steps/checkout/logs/stdio');
  await expect(page.getByRole('region', { name: 'Step checkout' })).toBeVisible();
  await visit('/changes/1');
  await expect(page.getByRole('button', { name: COMMIT_MESSAGE })).toHaveAttribute('aria-expanded', 'true');
});

test("a builder's page gives the Markdown of its badge", async ({ farm, page, visit, context }) => {
  await farm.start(`
workers: { here: { type: local } }
builders: { unit tests: { workers: [here], steps: [{ command: exit 0 }] } }`);
  await context.grantPermissions(['clipboard-read']);
  await visit('/builders/unit%20tests');
  await press(page, 'Badge of unit tests');
  await expect(page.getByRole('img', { name: 'The badge as it is now' })).toHaveJSProperty(
    'naturalHeight',
    20,
  );
  await page.getByRole('searchbox', { name: 'Any branch' }).fill('fix/(a)');
  await expect(page.getByRole('dialog')).toContainText(farm.url);
  await press(page, 'Copy Markdown');
  await expect(page.getByText('Copied the Markdown.')).toBeVisible();
  expect(await page.evaluate('navigator.clipboard.readText()')).toBe(
    `[![unit tests](${farm.url}/last_build/unit%20tests/status.svg?branch=fix%2F%28a%29)](${farm.url}/builders/unit%20tests)`,
  );
});

test("a page of public_html has its styles and scripts, but not the UI's session", async ({
  farm,
  page,
  visit,
  consoleErrors,
}) => {
  await farm.start();
  await farm.write('public_html/site.css', 'h1 { color: rgb(1, 2, 3) }');
  await farm.write(
    'public_html/site.js',
    `await fetch('/api/v1/farm/pause', { method: 'POST', credentials: 'include', mode: 'no-cors' }).catch(() => {});
     document.querySelector('h1').textContent = 'Origin: ' + window.origin;`,
  );
  await farm.write(
    'public_html/index.html',
    `<link rel="icon" href="data:,"><link rel="stylesheet" href="site.css">
     <script type="module" src="site.js"></script><h1></h1><a href="buildslaves">Workers</a>`,
  );
  await visit();
  await page.goto(`${farm.url}/index.html`);
  await expect(page.getByRole('heading')).toHaveText('Origin: null');
  await expect(page.getByRole('heading')).toHaveCSS('color', 'rgb(1, 2, 3)');
  expect(await farm.client.get('/farm')).toMatchObject({ paused: false });
  await page.getByRole('link', { name: 'Workers' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Workers');
  await expect(page.getByRole('button', { name: 'Add worker' }).first()).toBeVisible();
  await consoleErrors.expect(/Failed to load resource.*\/farm\/pause/);
});
