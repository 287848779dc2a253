import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import { TestRepository } from '../support/git-repository.ts';
import { audit } from './audit.fixture.ts';
import { FARM, field, fileOf } from './configuring.fixture.ts';
import { expectResult, goTo, press, test } from './farm.fixture.ts';

async function save(page: Page, name: string): Promise<void> {
  await press(page, 'Save');
  await expect(page.getByRole('link', { name: `Edit ${name}` })).toBeVisible();
}

test.use({ viewport: { width: 900, height: 600 }, contextOptions: { reducedMotion: 'reduce' } });

test('a chosen folder is built after one more click', async ({ farm, page, visit, consoleErrors }) => {
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  await repository.commit({ Makefile: 'all:\n\techo built\n', 'src/main.c': '' });
  await page.addInitScript(
    (folder) => {
      Object.assign(globalThis, { headrace: { chooseFolder: async () => folder } });
    },
    join(repository.folder, 'src'),
  );
  await farm.start();
  await visit();

  await field(page, 'Folder or repository URL').fill(farm.folder);
  await press(page, 'Continue');
  await audit(page, 'is not a git repository');
  await consoleErrors.expectStatus(400, '/projects/proposal');

  await press(page, 'Choose folder');
  await audit(page, 'Make project');
  await expect(page.getByText('src is part of a larger repository')).toBeVisible();
  const steps = page.getByRole('list', { name: 'Steps' });
  await press(page, 'Add step');
  await field(page, 'Command').fill('echo mine');
  await page.getByRole('radio', { name: 'Own commands' }).check();
  await expect(steps).not.toContainText('echo mine');
  await page.getByRole('radio', { name: 'Make' }).check();
  await expect(steps).toContainText('echo mine');
  await press(page, 'Add and build');
  await expectResult(page, 'success');
});

test('a builder is edited, reordered by keyboard and renamed, and the rest of its text stays', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(FARM);
  await visit('/builders/full');
  await press(page, 'Edit full');
  await field(page, 'Name').fill('all');
  const first = page.getByRole('button', { name: /^Step \d: one/ });
  await first.press('Alt+ArrowDown');
  await expect(first).toBeFocused();

  await press(page, 'Add step');
  await press(page, 'Save');
  await expect(field(page, 'Command')).toBeFocused();
  await expect(field(page, 'Command')).toHaveAccessibleDescription(
    'This is needed. A line for the shell, or a program and its arguments.',
  );
  await page.keyboard.type('make check');
  await page
    .getByRole('group', { name: 'Options of step 3' })
    .getByRole('button', { name: 'More options' })
    .click();
  await field(page, 'Time limit').fill('soon');
  await audit(page, 'Expected a duration');
  await field(page, 'Time limit').fill('5m');
  await page.reload();
  await save(page, 'all');

  const one = '      # first\n      - { name: one, command: echo 007 }\n';
  expect(await fileOf(farm)).toBe(
    FARM.replaceAll('full', 'all')
      .replace(one, '')
      .replace('schedulers:', `${one}      - command: make check\n        maxTime: 5m\nschedulers:`),
  );
});

test('entries are created, duplicated and deleted, and a factory is expanded', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(FARM);
  await visit('/configure/secrets');
  await audit(page, 'No secrets yet');
  await press(page, 'New secret');
  await field(page, 'Name').fill('token');
  await field(page, 'Value').fill('hunter2-hunter2');
  await audit(page, 'never shown again');
  await goTo(page, 'Queue');
  await page.goBack();
  await save(page, 'token');
  await expect(page.getByRole('table')).toContainText('Stored');

  await visit('/configure/repositories/new');
  await field(page, 'Name').fill('widget');
  await field(page, 'URL').fill('widget');
  await save(page, 'widget');

  await visit('/configure/builders');
  await press(page, 'Delete full');
  await audit(page, 'schedulers › nightly');
  await press(page, 'Close');
  await press(page, 'Duplicate full');
  await page.getByRole('radio', { name: 'Factory' }).check();
  await page.getByRole('combobox', { name: 'Type' }).selectOption('cargo');
  await audit(page, 'Expand into steps');
  await press(page, 'Expand into steps');
  await expect(page.getByRole('list', { name: 'Steps' })).toContainText('cargo build');
  await save(page, 'full-copy');
  expect((await fileOf(farm)).match(/# the only one|cargo, build/g)).toHaveLength(3);

  await press(page, 'Delete full-copy');
  await press(page, 'Delete');
  await expect(page.getByRole('link', { name: 'Edit full-copy' })).toBeHidden();
  expect(await fileOf(farm)).toBe(
    `${FARM}\nsecrets:\n  token: {}\n\nrepositories:\n  widget:\n    type: git\n    url: widget\n`,
  );
});

test('a form whose entry is changed elsewhere keeps what was typed, and offers a comparison', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(FARM);
  await visit('/configure/schedulers/edit/nightly');
  await field(page, 'Hour').fill('4');
  await farm.write('farm.yaml', FARM.replace('hour: 3', 'hour: 5'));
  await audit(page, 'This was changed elsewhere');
  await press(page, 'Compare');
  await expect(page.getByLabel('Comparison')).toContainText(/hour: 5.*hour: 4/);
  await press(page, 'Close');
  await press(page, 'Keep mine');
  await save(page, 'nightly');
  expect(await fileOf(farm)).toBe(FARM.replace('hour: 3', 'hour: 4'));
});
