import { expect } from '@playwright/test';
import { COMMIT_MESSAGE, startBusyFarm } from './busy-farm.fixture.ts';
import { press, test } from './farm.fixture.ts';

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

test('the keyboard alone goes anywhere, forces and pauses', async ({ farm, page, visit }) => {
  await startBusyFarm(farm);
  await visit();
  const title = page.getByRole('heading', { level: 1 });
  async function choose(typed: string, entry: string): Promise<void> {
    await page.keyboard.press('ControlOrMeta+k');
    await page.getByRole('combobox', { name: 'Go to or do' }).pressSequentially(typed);
    await expect(page.getByRole('option', { selected: true })).toContainText(entry);
    await page.keyboard.press('Enter');
  }

  await expect(title).toHaveText('Waterfall');
  await page.keyboard.type('gq');
  await expect(title).toHaveText('Queue');
  await choose('unit #1', 'failure');
  await expect(title).toHaveText('unit #1');
  await page.keyboard.press('[');
  await expect(title).toHaveText('Queue');
  await choose('force un', 'Force unit');
  await farm.buildWhen('unit', 2);
  await choose('pause farm', 'Pause the farm');
  await expect(page.getByText('The farm is paused', { exact: true })).toBeVisible();

  await page.keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Keyboard shortcuts' })).toContainText('Next error');
  await press(page, 'Close');
});
