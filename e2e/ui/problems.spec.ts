import { expect } from '@playwright/test';
import { FAILS, filler, toyFarm, toyProject } from '../support/toy-project.ts';
import { audit } from './audit.fixture.ts';
import { goTo, press, test } from './farm.fixture.ts';

test.use({ contextOptions: { reducedMotion: 'reduce' } });

test('a red build explains itself, is bisected by a click, and its test is muted', async ({
  farm,
  page,
  visit,
}) => {
  const repository = await toyProject(farm, 'app');
  await farm.start(toyFarm({ app: {} }));
  await farm.build('app');
  await repository.commit({ 'tests/adds': FAILS }, { message: 'Add <b>one</b> more', author: 'breaker' });
  await filler(repository, 1);
  await farm.build('app');

  await visit('/builders/app/builds/2');
  const card = page.getByRole('region', { name: 'Explanation' });
  await expect(card).toContainText(/adds\s*new\s*It passed in #1\./);
  await expect(card.getByRole('region', { name: 'What it said' })).toHaveText('expected 4, got 5');
  await expect(card.getByRole('region', { name: '2 suspects' })).toContainText('Add <b>one</b> more');
  await press(page, 'Bisect');
  await expect(card.getByRole('region', { name: 'Culprit' })).toContainText(`+${FAILS.trim()}`);
  await audit(page, 'breaker');

  await press(page, 'Mute');
  await page.getByLabel('Reason').fill('waits for a fix');
  await page.keyboard.press('Enter');
  await expect(card.getByRole('button', { name: 'Unmute adds' })).toBeVisible();
  await card.getByRole('link', { name: 'Test history' }).click();
  await audit(page, '2 of 3 runs');

  await goTo(page, 'Problems');
  await audit(page, 'Add <b>one</b> more');
  await page.getByRole('link', { name: /^adds/ }).click();
  await page.emulateMedia({ colorScheme: 'dark' });
  await audit(page, 'times on this commit');
  await goTo(page, 'Problems');
  await page.getByRole('radio', { name: 'Muted tests' }).check();
  await audit(page, 'waits for a fix');
  await press(page, 'Unmute adds');
  await expect(page.getByRole('heading', { name: 'No muted tests' })).toBeVisible();
});

test('the problems of one cause share a row, until they are all shown', async ({ farm, page, visit }) => {
  const repository = await toyProject(farm, 'app');
  await farm.start(toyFarm({ app: { matrix: { bits: [32, 64] } } }));
  const buildAll = async () => {
    for (const builder of ['app-32', 'app-64']) await farm.build(builder);
  };
  await buildAll();
  await repository.commit({ 'tests/adds': FAILS, 'tests/carries': FAILS });
  await buildAll();

  await visit('/problems');
  const rows = page.getByRole('row').filter({ hasText: '1 suspect' });
  await expect(rows).toHaveText([/adds.*carries.*app-32.*app-64/]);
  await audit(page, 'Show all 4 problems');
  await press(page, 'Show all 4 problems');
  await expect(rows).toHaveCount(4);
});
