import { expect } from '@playwright/test';
import { expectResult, goTo, press, signInLink, test } from './farm.fixture.ts';

test('a first start builds the sample project with one click', async ({ farm, page, visit }) => {
  await farm.start();
  await visit();
  await press(page, 'Build the sample project');
  const graph = page.getByRole('region', { name: 'Graph' });
  await expect(graph.getByRole('link', { name: /^sample\/package, success/ })).toBeVisible();
  await graph.getByRole('link', { name: /^sample\/test, success/ }).click();
  await expectResult(page, 'success');
  await page.getByRole('link', { name: 'test, success', exact: true }).click();
  await expect(page.getByRole('log')).toContainText('1..3');
  await goTo(page, 'Waterfall');
  await expect(page.getByRole('group', { name: 'sample/test' })).toContainText('#1');
});

test('a link signs in one browser, and any other is told how to get its own', async ({
  farm,
  page,
  browser,
}) => {
  await farm.start();
  await page.goto(farm.url);
  await expect(page.getByText('You are signed out')).toBeVisible();

  const link = await signInLink(farm, '/workers');
  await page.goto(link);
  await expect(page.getByRole('table', { name: 'Workers' })).toContainText('here');
  await page.reload();
  await expect(page.getByRole('table', { name: 'Workers' })).toContainText('here');

  const other = await browser.newPage();
  await other.goto(link);
  await expect(other.getByRole('main')).toContainText('headrace open');
  await other.close();
});

test('a broken farm.yaml shows its errors until it is saved without them', async ({ farm, page, visit }) => {
  const farmOn = (worker: string) =>
    `workers: { fast: { type: local } }\nbuilders:\n  full: { workers: [${worker}], steps: [{ command: make }] }\n`;
  await farm.start(farmOn('fats'));
  await visit();
  const errors = page.getByRole('list', { name: 'Configuration errors' });
  await expect(errors).toContainText('farm.yaml:3:21');
  await expect(errors).toContainText('Did you mean "fast"?');
  await expect(page.getByRole('status', { name: 'State of the farm' })).toHaveText('farm.yaml has errors');

  await farm.write('farm.yaml', farmOn('fast'));
  await expect(page.getByRole('group', { name: 'full' })).toBeVisible();
  await expect(errors).toBeHidden();
});
