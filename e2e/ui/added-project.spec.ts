import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TestRepository } from '../support/git-repository.ts';
import { audit } from './audit.fixture.ts';
import { expectResult, goTo, press, test } from './farm.fixture.ts';

test("an added folder is offered for tries, and its other branch is not built until its commit's page builds it", async ({
  farm,
  page,
  visit,
}) => {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({ '.headrace.yaml': 'builders: { test: { steps: [test ! -e broken] } }' });
  await origin.git('switch', '--create', 'topic');
  await origin.commit({ broken: '' }, { message: 'Break it' });
  await origin.git('switch', 'main');
  await farm.start();
  await visit();
  await page.getByLabel('Folder or repository URL').fill(origin.folder);
  await press(page, 'Continue');
  await press(page, 'Add and build');
  await expectResult(page, 'success');

  await goTo(page, 'Try');
  await expect(page.getByRole('button', { name: origin.folder })).toBeVisible();

  await goTo(page, 'Projects');
  await page.getByRole('link', { name: /^not built topic/ }).click();
  await page.getByRole('button', { name: 'Build', exact: true }).click();
  await expect(page.getByLabel('Branch', { exact: true })).toHaveValue('topic');
  await audit(page, 'Builder or pipeline');
  await press(page, 'Force build');
  await expect(page.getByRole('status', { name: 'Status' })).toHaveText('failed');
  await goTo(page, 'Projects');
  await expect(page.getByRole('link', { name: /^failed topic/ })).toBeVisible();
});

test('the form does not call its name taken by the very project that it is adding', async ({
  farm,
  page,
  visit,
}) => {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({ '.headrace.yaml': 'builders: { test: { steps: [ls] } }' });
  await farm.start();
  await visit();
  await page.getByLabel('Folder or repository URL').fill(origin.folder);
  await press(page, 'Continue');
  const review = page.getByRole('button', { name: 'Review changes' });
  await expect(review).toBeVisible();

  const looked = Promise.withResolvers();
  await page.route('**/api/v1/projects', async (route) => {
    const response = await route.fetch();
    await looked.promise;
    await route.fulfill({ response });
  });
  await press(page, 'Add and build');
  // The button goes once the form has checked its draft against the farm that has the project.
  await expect(review).toBeHidden();
  await expect(page.getByText('There is already a project')).toBeHidden();
  looked.resolve(undefined);
  await expectResult(page, 'success');
});
