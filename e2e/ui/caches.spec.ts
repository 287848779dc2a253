import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TestRepository } from '../support/git-repository.ts';
import { audit } from './audit.fixture.ts';
import { field, fileOf } from './configuring.fixture.ts';
import { press, test } from './farm.fixture.ts';

const FARM = `workers: { here: { type: local } }
builders:
  full:
    workers: here
    steps:
      - { name: install, command: mkdir -p deps && seq 99999 > deps/a, cache: { paths: deps } }
      - { name: fonts, command: touch fonts.zip, cache: { paths: fonts.zip } }\n`;

test('the settings list the caches, and clear one or all', async ({ farm, page, visit }) => {
  await farm.start(FARM);
  await farm.build('full');
  await farm.build('full');
  await visit('/settings');
  const section = page.getByRole('region', { name: 'Caches' });
  await expect(section.getByRole('listitem')).toHaveText([/fonts.zip/, /deps.*1 hit, last used/]);
  await audit(page, 'Clear all');
  await press(page, 'Clear the cache of full #1, step fonts');
  await expect(section.getByRole('listitem')).toHaveText([/deps/]);
  await press(page, 'Clear all');
  await press(page, 'Delete');
  await expect(section).toContainText('There are no caches.');
  expect(await farm.list('/caches')).toEqual([]);
});

test("a tool is added in the builder's form, with its version as it was typed", async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(FARM);
  await visit('/configure/builders/edit/full');
  await page.getByRole('button', { name: 'More options' }).last().click();
  await page.getByRole('button', { name: /^Add.*Tools/i }).click();
  await field(page, 'Tools name 1').fill('python');
  await field(page, 'Tools value 1').fill('3.10');
  await press(page, 'Save');
  await expect.poll(() => fileOf(farm)).toMatch(/python: ['"]?3\.10/);
  expect(await fileOf(farm)).toContain('cache: { paths: deps }');
});

test("a build's page says which of its inputs changed", async ({ farm, page, visit }) => {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({ '.headrace.yaml': "builders: { test: { inputs: 'src/**', steps: [ls] } }" });
  await farm.start(`workers: { here: { type: local } }
repositories: { widget: { type: git, url: ../widget, pollInterval: 0, pipeline: true } }`);
  await farm.client.post('/repositories/widget/poll');
  for (const number of [1, 2]) {
    await origin.commit({ 'src/a.c': String(number) });
    await farm.client.post('/repositories/widget/poll');
    await farm.buildWhen('widget/test', number);
  }
  await visit('/builders/widget%2Ftest/builds/2');
  await expect(page.getByRole('main')).toContainText(/Not reused\s*src\/a\.c changed since #1\./);
});
