import { mkdir } from 'node:fs/promises';
import { expect } from '@playwright/test';
import { findHome } from '../../main/files/home.ts';
import { openStore } from '../../main/store/store.ts';
import { addPastBuild } from '../support/history.ts';
import { audit } from './audit.fixture.ts';
import { press, test } from './farm.fixture.ts';

test.beforeEach(async ({ farm }) => {
  await mkdir(farm.home);
  const store = openStore(findHome(farm.home).database, () => undefined);
  store.transaction(() => {
    for (let number = 1; number <= 40; number++) {
      addPastBuild(store, {
        repository: 'widget',
        branch: number % 10 === 0 ? 'topic' : 'main',
        result: number === 39 ? 'failure' : 'success',
        steps: { compile: number * 1000, test: 5000 },
        tests: { 'io > reads <b>': number === 40 ? 3000 : 1000 },
        properties: Object.fromEntries(
          ['a', 'b', 'c', 'd', 'e'].map((name, index) => [name, number * (index + 1)]),
        ),
      });
    }
  });
  store.close();
  await farm.start(
    'workers: { here: { type: local } }\nbuilders: { full: { workers: here, steps: [{ command: "true" }] } }',
  );
});

test('a point of a chart leads to its build, by keyboard, by mouse and through the table', async ({
  farm,
  page,
  visit,
}) => {
  const heading = page.getByRole('heading', { level: 1 });
  const chart = page.getByRole('slider', { name: 'Duration', exact: true });
  await visit('/builders/full');
  await press(page, 'Trends');
  await chart.press('ArrowLeft');
  await expect(chart).toHaveAttribute('aria-valuetext', '#39, failure: test 5.0s, compile 39s');
  await expect(
    page.getByRole('region', { name: 'b', exact: true }).getByText('78', { exact: true }),
  ).toBeVisible();
  await audit(page, '+200%');
  await chart.press('Enter');
  await expect(heading).toHaveText('full #39');

  await page.goBack();
  await chart.press('ArrowLeft');
  await page.keyboard.press('Tab');
  await expect(page.getByRole('link', { name: 'full #38, success' })).toBeFocused();
  await page.keyboard.press('Tab');
  const { revision } = await farm.show({ builder: 'full', number: 38 });
  await expect(page.locator(':focus')).toHaveAttribute('href', `/repositories/widget/commits/${revision}`);

  await chart.click({ position: { x: 2, y: 50 } });
  await expect(heading).toHaveText('full #1');

  await page.goBack();
  await page.getByRole('radio', { name: 'Table' }).check();
  await expect(page.getByRole('row').nth(1)).toContainText('45s');
  await page.getByRole('link', { name: 'full #40, success' }).click();
  await expect(heading).toHaveText('full #40');
});

test('the charts follow the range, the branch, the legend and new builds', async ({ farm, page, visit }) => {
  const chart = page.getByRole('slider', { name: 'Duration', exact: true });
  await visit('/builders/full/trends');
  await page.getByRole('combobox', { name: 'Range' }).selectOption('Last 30 builds');
  await expect(chart).toHaveAttribute('aria-valuemin', '11');
  await page.getByRole('combobox', { name: 'Branch' }).selectOption('topic');
  await expect(chart).toHaveAttribute('aria-valuemin', '10');
  await press(page, 'compile');
  await expect(chart).toHaveAttribute('aria-valuetext', '#40, success: compile 40s');
  await page.getByRole('combobox', { name: 'Property' }).selectOption('e');
  await expect(page.getByRole('slider', { name: 'e', exact: true })).toHaveAttribute(
    'aria-valuetext',
    '#40, success: e 200',
  );

  await farm.build('full', { branch: 'topic' });
  await expect(chart).toHaveAttribute('aria-valuemax', '41');
});
