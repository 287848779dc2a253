import { expect } from '@playwright/test';
import { FARM, field } from './configuring.fixture.ts';
import { press, test } from './farm.fixture.ts';

test('what a check said of an empty name is not shown once a name is typed', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(FARM);
  await visit('/configure/workers/new');
  await field(page, 'Name').fill('');
  await press(page, 'Save');
  const refusal = page.getByText('Give the worker a name');
  await expect(refusal).toBeVisible();
  // No later check is answered, so only the earlier one could be shown.
  await page.route('**/config/edits/preview', () => undefined);
  await field(page, 'Name').fill('second');
  await expect(refusal).toBeHidden();
});
