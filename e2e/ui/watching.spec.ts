import { expect } from '@playwright/test';
import { COMMIT_MESSAGE, startBusyFarm } from './busy-farm.fixture.ts';
import { test } from './farm.fixture.ts';

test('the waterfall shows what is queued, and its filters hold for every view', async ({
  farm,
  page,
  visit,
}) => {
  await startBusyFarm(farm);
  await visit();
  await expect(page.getByRole('group', { name: 'report' })).toContainText(
    'lock database, held by migrate #1',
  );
  await farm.client.post('/config/reload');
  await expect(page.getByRole('group', { name: 'Changes' })).toContainText('Configuration reloaded');

  await page.getByRole('searchbox', { name: 'Filter builders' }).pressSequentially('UNI, rep');
  await expect(page.getByRole('group', { name: 'migrate' })).toBeHidden();
  await page.getByRole('radio', { name: 'Grid' }).click();
  await expect(page.getByRole('row', { name: COMMIT_MESSAGE }).getByRole('link')).toHaveText([
    /Escape/,
    /^#1/,
  ]);
  await expect(page.getByRole('link', { name: 'unit #1, failure' })).toBeVisible();
  await page.getByRole('radio', { name: 'Recent builds' }).click();
  await page.reload();
  await expect(page.getByRole('table').getByRole('link')).toHaveText(['unit #1', /Escape/]);
  await page.getByRole('searchbox', { name: 'Branch' }).fill('other');
  await expect(page.getByText('None matches the filters')).toBeVisible();
});
