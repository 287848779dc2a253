import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { audit } from './audit.fixture.ts';
import { goTo, press, test } from './farm.fixture.ts';
import { PASSES, startProjects } from './projects.fixture.ts';

test('a farm of several repositories opens on what is red and why, and a commit is mended from its page', async ({
  farm,
  page,
  visit,
}) => {
  const { broken } = await startProjects(farm);
  await visit();
  const projects = page.getByRole('list', { name: 'Projects' });
  await expect(projects.getByRole('heading')).toHaveText(['widget', 'site']);
  await expect(page.getByText('1 of 2 failing')).toBeVisible();
  const failures = projects.getByRole('listitem', { name: 'widget' }).getByRole('list', { name: 'Failures' });
  await expect(failures.getByRole('link')).toHaveText([
    'rounds up',
    'unit-22',
    'unit-24',
    /Round <b>down<\/b>/,
  ]);
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await audit(page, 'Culprit');
  }

  await failures.getByRole('link', { name: 'Round <b>' }).click();
  await expect(page).toHaveURL(`${farm.url}/repositories/widget/commits/${broken}`);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Round <b>down</b>');
  await expect(page.getByRole('list', { name: 'Files' })).toHaveText('test.sh');
  await expect(page.getByRole('region', { name: 'This commit broke' })).toContainText(
    /rounds up on unit-2[24]/,
  );
  await expect(page.getByRole('region', { name: 'Graph of build set 3' })).toContainText('skipped');
  await audit(page, 'bob <bob@example.org>');

  await writeFile(join(farm.folder, 'mended'), '');
  await press(page, 'Rebuild failed');
  await expect(page.getByRole('status', { name: 'Status' })).toHaveText('passed');
  await expect(page.getByRole('table', { name: 'Builds' })).toContainText('package #2');
  await goTo(page, 'Projects');
  await expect(projects.getByRole('heading')).toHaveText(['site', 'widget']);
});

test("a repository lists the user's own branches first, and the waterfall follows a repository and a branch", async ({
  farm,
  page,
  visit,
}) => {
  const { widget, poll } = await startProjects(farm);
  for (const author of ['ann', 'carl']) {
    await widget.git('switch', '--create', `${author}/mend`, 'main');
    await widget.commit({ 'test.sh': `${PASSES} # ${author}` }, { message: `Mend it as ${author}`, author });
    await poll('widget');
  }
  await widget.git('switch', 'main');
  await widget.git('tag', 'v1');
  await poll('widget');

  await visit('/repositories/widget');
  await expect(page.getByRole('table', { name: 'Branches' }).getByRole('row')).toHaveText([
    /^Branch/,
    /^main.*failed.*unit-22, unit-24.*Round/,
    'Yours',
    /^ann\/mend.*passed.*Mend it as ann/,
    'Others',
    /^carl\/mend.*passed/,
  ]);
  await expect(page.getByRole('status', { name: 'State of the farm' })).toHaveText('2 builders failing');
  await audit(page, 'Yours');
  await page.getByRole('searchbox', { name: 'Filter by name' }).fill('CARL');
  await expect(page.getByRole('link', { name: 'ann/mend' })).toBeHidden();
  await page.getByRole('radio', { name: 'Tags' }).click();
  await page.getByRole('link', { name: 'v1' }).click();
  await expect(page.getByRole('table', { name: 'Commits' })).toContainText('Round');

  await goTo(page, 'Waterfall');
  const columns = page.getByRole('region', { name: 'Builds over time' }).getByRole('heading');
  await expect(columns).toHaveText(['Changes', 'pages', 'unit', 'package']);
  const unit = page.getByRole('group', { name: 'unit', exact: true });
  await expect(unit.getByRole('group', { name: 'Build set 3' })).toContainText(/2 failed.*main/);
  await audit(page, 'carl/mend');
  await expect(page.getByRole('group', { name: 'Changes' }).getByRole('link').first()).toHaveAttribute(
    'href',
    /^\/repositories\/widget\/commits\/\w+$/,
  );
  await page.getByRole('combobox', { name: 'Repository' }).selectOption('widget');
  await press(page, 'Unfold the matrix unit');
  await expect(columns).toHaveText(['Changes', 'unit-22', 'unit-24', 'package']);
  await expect(page.getByRole('link', { name: 'Last result of unit-22: failure' })).toBeVisible();
  await page.getByRole('searchbox', { name: 'Branch' }).fill('ann/mend');
  await expect(page.getByRole('link', { name: 'Last result of unit-22: success' })).toBeVisible();

  await page.getByRole('radio', { name: 'Grid' }).click();
  await press(page, 'Fold the matrix unit');
  await expect(
    page.getByRole('row', { name: 'Mend it as ann' }).getByRole('link', { name: 'unit, 2 passed' }),
  ).toBeVisible();

  await visit('/?view=overview&repository=widget');
  const boxes = page.getByRole('list', { name: 'Builders' }).getByRole('listitem');
  await expect(boxes.first()).toHaveText(/^unit.*2 failed.*22, 24.*2 builders$/);
  await audit(page, '2 builders');
  await press(page, 'Unfold the matrix unit');
  await expect(boxes.getByRole('heading')).toHaveText(['unit-22', 'unit-24', 'package']);
});

test('a forced build links to its commit, and a commit that waits says when it will be built', async ({
  farm,
  page,
  visit,
}) => {
  const { site, poll, forced } = await startProjects(farm);
  await visit('/builders/pages/builds/1');
  const commit = { name: `${forced.slice(0, 10)} Start the site` };
  await expect(page.getByRole('definition').getByRole('link', commit)).toBeVisible();
  await page.getByRole('link', { name: 'checkout, success' }).click();
  await page.getByRole('region', { name: 'Step checkout' }).getByRole('link', commit).click();
  await expect(page.getByRole('region', { name: 'Message' })).toContainText('It has one page.');
  await expect(page.getByRole('list', { name: 'Files' })).toHaveText('index.html');
  await expect(page.getByRole('table', { name: 'Builds' })).toContainText('pages #1');

  await goTo(page, 'Projects');
  await site.commit({ 'about.html': '' }, { message: 'Add a page' });
  await poll('site');
  const due = /Builds in (2h|1h 59m)/;
  await expect(page.getByRole('listitem', { name: 'site', exact: true })).toContainText(due);
  await page.getByRole('link', { name: 'Add a page, waiting' }).click();
  await expect(page.getByRole('status', { name: 'Status' })).toHaveText('waiting');
  await expect(page.getByText(due)).toBeVisible();
  await goTo(page, 'Changes');
  await expect(page.getByRole('listitem').filter({ hasText: 'Add a page' })).toContainText(due);
});

test("a commit's page takes a short hash, leads a try's revision to that try, and names a revision that is unknown", async ({
  farm,
  page,
  visit,
  consoleErrors,
}) => {
  const { site, broken } = await startProjects(farm);
  const title = page.getByRole('heading', { level: 1 });
  await visit(`/repositories/widget/commits/${broken.slice(0, 7)}`);
  await expect(title).toHaveText('Round <b>down</b>');

  await writeFile(join(site.folder, 'index.html'), 'tried');
  const { buildset } = await farm.client.post<{ buildset: number }>('/try', { folder: site.folder });
  const { revision } = await farm.finished(buildset);
  await visit(`/repositories/site/commits/${revision}`);
  await expect(title).toHaveText(`Try ${buildset}`);

  await visit('/repositories/site');
  await page.goto(`${farm.url}/repositories/site/commits/${broken}`);
  await expect(page.getByRole('alert')).toContainText('of site has been polled or built');
  await consoleErrors.expectStatus(404, `/repositories/site/commits/${broken}`);
});
