import { expect } from '@playwright/test';
import { startDialler } from '../system/workers/dialler.fixture.ts';
import { press, test } from './farm.fixture.ts';

test('a worker that dials in is added, comes online with the command shown, and is given a new token', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(`
workers: { here: { type: local } }
builders:
  unit: { workers: here, steps: [exit 0] }
  lint: { workers: here, steps: [exit 0] }
`);
  await visit('/workers');
  await press(page, 'Add worker');
  await press(page, 'Let it dial in');
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name').fill('attic');
  await press(page, 'Add');
  await expect(dialog.getByRole('status')).toContainText('It has not dialled in');

  await press(page, 'Add to all 2');
  await expect(dialog.getByText('Added')).toHaveCount(2);
  expect((await farm.client.get('/workers/attic')).builders).toEqual(['unit', 'lint']);

  const command = await dialog.locator('pre').innerText();
  const [, url, token] = /^headrace agent --master (\S+) --token (\S+)$/.exec(command);
  const agent = startDialler(farm, url, token);
  await expect(dialog.getByRole('status')).toContainText('online');
  await press(page, 'Done');

  await press(page, 'Invite attic');
  await expect(dialog.locator('pre')).toHaveText(command);
  await press(page, 'New token…');
  await press(page, 'Make a new token');
  await expect(dialog.locator('pre')).not.toHaveText(command);
  await expect(dialog.getByRole('status')).toContainText('offline');
  expect((await agent.ended).exitCode).toBe(1);
});
