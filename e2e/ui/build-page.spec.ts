import { readFile } from 'node:fs/promises';
import { expect, type Locator, type Page } from '@playwright/test';
import { press, test } from './farm.fixture.ts';
import { startReportingFarm } from './findings.fixture.ts';

const markedLine = (page: Page): Locator => page.getByRole('log').locator('[aria-current]');

async function expectMarked(page: Page, text: string | RegExp): Promise<void> {
  await expect(markedLine(page)).toContainText(text);
  await expect(markedLine(page)).toBeInViewport();
}

test.beforeEach(({ farm }) => startReportingFarm(farm));

test('a build whose test failed opens at that test, which leads to its line', async ({
  farm,
  page,
  visit,
}) => {
  await farm.build('tests');
  await visit('/builders/tests/builds/1');
  const details = page.getByRole('region', { name: 'Selected test' });
  const tests = page.getByRole('listbox', { name: 'Tests' });
  await expect(details).toContainText('got <b>5</b>');
  await expect(details).toContainText('at add.c:9');
  await expect(tests.getByRole('option').nth(1)).toContainText('flaky');

  await tests.press('End');
  await expect(details.getByRole('heading')).toHaveText('case 5000');
  await expect(tests.getByRole('option', { selected: true })).toBeInViewport();
  await page.getByRole('searchbox', { name: 'Filter tests' }).fill('case 70');
  await press(page, 'Slowest first');
  await expect(tests.getByRole('option').first()).toContainText('case 709');
  await page.getByRole('radio', { name: 'Failed' }).check();
  await expect(tests.getByRole('option')).toHaveCount(1);

  await details.getByRole('link', { name: 'Line 702 of check' }).click();
  await expectMarked(page, /case 700$/);
  await press(page, 'Back');
  await expect(tests).toBeVisible();
});

test('markup in a branch, a reason and a test stays text', async ({ farm, page, visit }) => {
  const [branch, reason, name] = ['fix/<i>it', '<script>alert(1)</script>', '<img src=x> @channel'];
  const steps = [{ type: 'test', command: ['printf', `1..1\\nnot ok 1 - ${name}\\n`] }];
  await farm.reconfigure(
    JSON.stringify({ workers: { here: { type: 'local' } }, builders: { odd: { workers: 'here', steps } } }),
  );
  await farm.build('odd', { branch, reason });
  await visit('/builders/odd/builds/1');
  await expect(page.getByRole('region', { name: 'Selected test' }).getByRole('heading')).toHaveText(name);
  for (const text of [branch, reason]) await expect(page.getByRole('main')).toContainText(text);
  await expect(page.getByRole('main').locator('i, img, script')).toHaveCount(0);
});

test('a step whose name holds a percent escape opens, and a port is found in its log', async ({
  farm,
  page,
  visit,
}) => {
  const steps = [
    { name: 'get a%20b', command: ['printf', '%s:%s', 'localhost', '8080'], logEnviron: false },
    { name: 'get a b', command: 'echo other' },
  ];
  await farm.reconfigure(
    JSON.stringify({ workers: { here: { type: 'local' } }, builders: { odd: { workers: 'here', steps } } }),
  );
  await farm.build('odd');
  await visit('/builders/odd/builds/1');
  await page.getByRole('link', { name: 'get a%20b, success' }).click();
  await expect(page.getByRole('log')).toContainText('localhost:8080');
  await page.getByRole('searchbox', { name: 'Search the log' }).fill(':8080');
  await expectMarked(page, 'localhost:8080');
});

test('a match far along a line is shown, and ":8080" is both a line and a text', async ({
  farm,
  page,
  visit,
}) => {
  const command = `seq 100; printf '%03000d' 0; printf 'far%s\\n' away; seq 9000; printf 'host:%s\\n' 8080; seq 100`;
  const steps = [{ command, logEnviron: false }];
  await farm.reconfigure(
    JSON.stringify({ workers: { here: { type: 'local' } }, builders: { odd: { workers: 'here', steps } } }),
  );
  await farm.build('odd');
  await visit('/builders/odd/builds/1');
  const search = page.getByRole('searchbox', { name: 'Search the log' });
  const match = markedLine(page).locator('mark');
  await search.fill('faraway');
  await expect(match).toBeInViewport({ ratio: 0.9 });

  await search.fill(':8080');
  await expect(page.getByText('1 found')).toBeVisible();
  await press(page, 'Next match');
  await expectMarked(page, 'host:8080');
  await expect(match).toBeInViewport({ ratio: 0.9 });
  await press(page, 'Go to line 8080');
  await expectMarked(page, /^8080\d+$/);

  await page.keyboard.press('w');
  await search.fill('faraway');
  await expect(match.first()).toBeInViewport({ ratio: 0.9 });
});

test('a build that did not compile opens at its first error', async ({
  farm,
  page,
  visit,
  consoleErrors,
}) => {
  await farm.build('compiler');
  await visit('/builders/compiler/builds/1');
  await expectMarked(page, /\da\.c:7: error: no x$/);
  await press(page, 'Next error');
  await expectMarked(page, /\dfatal: gave up$/);
  await page.getByRole('tab', { name: 'Errors' }).click();
  await page.getByRole('link', { name: 'a.c:7' }).click();
  await expectMarked(page, /\da\.c:7: error: no x$/);

  await expect(page.getByRole('link', { name: 'Dashboard' })).toHaveAttribute('href', /example\.org/);
  await page.getByRole('radio', { name: 'report' }).click();
  await expect(page.frameLocator('iframe').getByText('static')).toBeVisible();
  await consoleErrors.expect(/Blocked script execution/);
});

test('a long log is searched, linked to, wrapped, copied and saved', async ({
  farm,
  page,
  visit,
  context,
}) => {
  const build = await farm.build('long');
  await visit('/builders/long/builds/1');
  await expect(page.getByRole('log').getByText('NEEDLE', { exact: true })).toBeInViewport();
  await page.keyboard.press(':');
  await page.keyboard.type('1\n');
  await expectMarked(page, /^1\$ /);
  const search = page.getByRole('searchbox', { name: 'Search the log' });
  await search.fill('needle');
  await expectMarked(page, 'a needle');
  await search.press('Enter');
  await expectMarked(page, /\dNEEDLE$/);
  await search.press('Shift+Enter');
  await expectMarked(page, 'a needle');
  await page.reload();
  await expectMarked(page, 'a needle');

  await page.keyboard.press('w');
  await expectMarked(page, 'a needle');
  await expect.poll(() => page.getByRole('log').evaluate((log) => log.scrollWidth - log.clientWidth)).toBe(0);
  await context.grantPermissions(['clipboard-read']);
  await press(page, 'Copy the marked lines');
  await expect.poll(() => page.evaluate('navigator.clipboard.readText()')).toBe('a needle');
  await press(page, 'Jump to end');
  await expect(page.getByRole('log').getByText('NEEDLE', { exact: true })).toBeInViewport();

  await page.keyboard.press(':');
  await page.keyboard.type('250000\n');
  await expectMarked(page, /^250000row \d+$/);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'Save the log' }).click(),
  ]);
  expect((await readFile(await download.path(), 'utf8')) === (await farm.text(build, 'print'))).toBe(true);
});

test('an artifact is saved, whatever its name', async ({ farm, page, visit }) => {
  await farm.build('package');
  await visit('/builders/package/builds/1?tab=artifacts');
  const saving = page.waitForEvent('download');
  await page.getByRole('link', { name: 'ñ #1.txt' }).click();
  const download = await saving;
  expect(download.url()).toContain(encodeURIComponent('ñ #1.txt'));
  expect(await readFile(await download.path(), 'utf8')).toBe('bytes');
});

test('the command for a shell in the build is offered to copy', async ({ context, farm, page, visit }) => {
  await farm.build('package');
  const [{ name }] = (await farm.show({ builder: 'package', number: 1 })).steps;
  await visit('/builders/package/builds/1');
  await context.grantPermissions(['clipboard-read']);
  await press(page, 'Shell');
  await expect(page.getByRole('dialog').getByText('headrace shell package 1', { exact: true })).toBeVisible();
  await page.getByRole('combobox', { name: 'Step' }).selectOption(name);
  await press(page, 'Copy');
  await expect(page.getByRole('dialog')).toBeHidden();
  expect(await page.evaluate('navigator.clipboard.readText()')).toBe(
    `headrace shell package 1 --step ${name}`,
  );
});
