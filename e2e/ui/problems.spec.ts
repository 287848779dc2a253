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
  await farm.client.post('/builders/app/pause');
  await press(page, 'Bisect');
  await page.setViewportSize({ width: 900, height: 600 });
  await goTo(page, 'Problems');
  await expect(page.getByText('bisecting', { exact: true })).toBeInViewport({ ratio: 1 });
  await farm.client.post('/builders/app/resume');
  await page.goBack();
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
  await expect(
    page.getByRole('navigation', { name: 'Screens' }).getByRole('link', { name: 'Problems' }),
  ).toHaveText('Problems1');
  await audit(page, 'Show all 4 problems');
  await press(page, 'Show all 4 problems');
  await expect(rows).toHaveCount(4);

  await page.setViewportSize({ width: 900, height: 600 });
  await expect(rows.first().getByText('main')).toBeVisible();
  await page.getByRole('checkbox', { name: 'Select adds on app-32' }).check();
  await press(page, 'Select all 4');
  await page.getByRole('checkbox', { name: 'Select carries on app-64' }).uncheck();
  await audit(page, '3 problems selected');
  await press(page, 'Dismiss 3 problems');
  await press(page, 'Dismiss');
  await expect(rows).toHaveText([/carries.*app-64/]);
  await expect(page.getByText(/problems? selected/)).toBeHidden();
});

test('a test that failed while muted says so in the past once it is unmuted, and the pager stays on one line', async ({
  farm,
  page,
  visit,
}) => {
  const repository = await toyProject(farm, 'app');
  const names = Array.from({ length: 25 }, (_, index) => `a-test-with-quite-a-long-name-${index}`);
  await repository.commit(Object.fromEntries(names.map((name) => [`tests/${name}`, FAILS])));
  await farm.start(toyFarm({ app: {} }));
  await farm.client.post('/mutes', {
    suite: '',
    name: names[0],
    reason: 'waits for a fix',
    until: new Date(Date.now() + 86_400_000),
  });
  await farm.build('app');

  await page.setViewportSize({ width: 900, height: 600 });
  await visit('/builders/app/builds/1');
  const card = page.getByRole('region', { name: 'Explanation' });
  for (let turn = 1; turn < 10; turn++) await press(page, 'Next failure');
  const pager = card.getByText('10 of 25');
  expect(
    await pager.evaluate((text) => text.clientHeight / parseFloat(getComputedStyle(text).lineHeight)),
  ).toBeCloseTo(1, 0);

  const row = page.getByRole('option').filter({ hasText: names[0] });
  await expect(row.getByText('muted', { exact: true })).toBeVisible();
  await farm.client.delete('/mutes/1');
  await expect(row.getByText('was muted')).toBeVisible();
});
