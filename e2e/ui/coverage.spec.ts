import { expect } from '@playwright/test';
import { GUARDED_PRICE, startCoveredProject } from '../support/covered-project.ts';
import { audit } from './audit.fixture.ts';
import { test } from './farm.fixture.ts';

test("a commit's page marks its uncovered lines, and leads to the files and the trend", async ({
  farm,
  page,
  visit,
}) => {
  const origin = await startCoveredProject(farm);
  await farm.build('unit');
  const revision = await origin.commit({ 'src/price.js': GUARDED_PRICE });
  await farm.build('unit');

  await visit(`/repositories/shop/commits/${revision}`);
  const diff = page.getByRole('region', { name: 'Changes to src/price.js' });
  await expect(diff.getByRole('img', { name: 'not covered' })).toHaveCount(3);
  await expect(diff.getByRole('img', { name: 'covered', exact: true })).toHaveCount(1);
  await expect(diff).toContainText('<b>negative</b>');
  await audit(page, 'from 100% in #1');

  await page.getByRole('link', { name: 'All files of unit #2' }).click();
  await expect(page.getByRole('tab', { name: 'Coverage 57.1%' })).toHaveAttribute('aria-selected', 'true');
  await page.getByRole('radio', { name: 'All files' }).check();
  await expect(page.getByRole('row', { name: 'src/price.js 57.1% 7 3' })).toBeVisible();
  await audit(page, 'Not covered');
  await page.getByRole('link', { name: 'Trend', exact: true }).click();
  await expect(page.getByRole('region', { name: 'Coverage' })).toContainText('57.1%');
});

test('an uploaded report opens with its styles and links, and runs no script', async ({
  farm,
  page,
  visit,
}) => {
  const head = '<link rel=stylesheet href=style.css><script>document.write("A script ran.")</script>';
  await farm.write('html/index.html', `${head}<a href=src/a.html>a.js</a>`);
  await farm.write('html/src/a.html', '<link rel=stylesheet href=../style.css><h1>a.js</h1>');
  await farm.write('html/style.css', 'a, h1 { color: rgb(1, 2, 3) }');
  const steps = [{ command: ['cp', '-R', `${farm.home}/html`, '.'] }, { type: 'upload', src: 'html' }];
  await farm.start(
    JSON.stringify({ workers: { here: { type: 'local' } }, builders: { unit: { workers: 'here', steps } } }),
  );
  await farm.build('unit');

  await visit('/builders/unit/builds/1');
  const opened = page.context().waitForEvent('page');
  await page.getByRole('link', { name: 'html', exact: true }).click();
  const report = await opened;
  await expect(report.getByRole('link')).toHaveCSS('color', 'rgb(1, 2, 3)');
  await expect(report.getByText('A script ran.')).toHaveCount(0);
  await report.getByRole('link').click();
  await expect(report.getByRole('heading')).toHaveCSS('color', 'rgb(1, 2, 3)');
});
