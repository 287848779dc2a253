import { rename } from 'node:fs/promises';
import { expect } from '@playwright/test';
import { toyFarm, toyProject } from '../support/toy-project.ts';
import { audit } from './audit.fixture.ts';
import { press, test } from './farm.fixture.ts';

test("a builder says that its project's folder has moved, and adding it again asks about its history", async ({
  farm,
  page,
  visit,
}) => {
  const repository = await toyProject(farm, 'app');
  await repository.commit({ Makefile: 'all:\n\ttrue\n' });
  await farm.start(toyFarm({ app: {} }));
  await farm.build('app');
  await visit('/builders/app');
  await expect(page.getByRole('table', { name: 'Builds' })).toBeVisible();
  const moved = `${repository.folder}-moved`;
  await rename(repository.folder, moved);
  await expect(farm.client.post('/repositories/app/poll')).rejects.toThrow('no such folder');
  await audit(page, 'there is no such folder');

  await farm.write('farm.yaml', 'workers: { here: { type: local } }\n');
  await farm.client.post('/config/reload');
  await visit('/add-project');
  await page.getByLabel('Folder or repository URL').fill(moved);
  await press(page, 'Continue');
  await page.getByLabel('Name', { exact: true }).first().fill('app');
  await audit(page, 'A deleted project was called "app"');
  await page.getByRole('radio', { name: 'New' }).check();
  await press(page, 'Add and build');
  await expect(page).toHaveURL(/builds/);
  expect(await farm.list('/builders/app-old/builds')).toHaveLength(1);
});
