import { expect } from '@playwright/test';
import { audit } from './audit.fixture.ts';
import { press, test } from './farm.fixture.ts';

const FARM = `
workers: { here: { type: local } }
schedulers: { all: { type: change, builders: [x] } }
builders: { x: { workers: [here], steps: [{ command: 'true' }] } }
`;
const FIRST_PART = /\/changes\/121\?files=100&comments=10000$/;

test("a build's page loads little, and shows every change, file and line on request", async ({
  farm,
  page,
  visit,
}) => {
  const small = Array.from({ length: 120 }, (_, at) => ({
    who: 'ada',
    revision: `r${at}`,
    comments: `Step ${at}`,
  }));
  const files = Array.from({ length: 50_000 }, (_, at) => `vendor/${at}.js`);
  const comments = `Vendor everything\n\n${'Some more words. '.repeat(1000)}\nThe end`;
  await farm.start(FARM);
  await farm.client.post('/pushes', {
    changes: [...small, { who: 'zoe', revision: 'big', files, comments }],
  });
  await farm.buildWhen('x', 1);

  const unlimited: string[] = [];
  page.on('request', (request) => {
    if (
      /\/api\/v1\/(.*builds(\/\d+)?|changes.*|waterfall|grid|events)(\?|$)/.test(request.url()) &&
      !request.url().includes('files=')
    )
      unlimited.push(request.url());
  });
  for (const screen of ['/waterfall', '/changes']) {
    await visit(screen);
    await expect(page.locator('a[href$="/builders/x/builds/1"]').first()).toBeVisible();
  }
  await visit('/builders/x/builds/1');
  await page.getByRole('tab', { name: 'Changes' }).click();
  await expect(page.getByText('The newest 100 of 121 changes')).toBeVisible();
  await press(page, 'Show earlier changes');
  await expect(page.getByRole('list', { name: 'Changes' }).getByRole('listitem')).toHaveCount(121);

  await visit('/changes/121');
  await expect(page.getByRole('list', { name: 'Files' }).getByRole('listitem')).toHaveCount(100);
  await audit(page, 'Show all 50,000 files');
  // A reload of the farm makes the page ask again. That answer never comes, and must not hold up the click.
  await page.route(FIRST_PART, () => {});
  const refreshed = page.waitForRequest(FIRST_PART);
  await farm.reconfigure(`${FARM}# again`);
  await refreshed;
  await press(page, 'Show the whole message');
  await expect(page.getByText('The end')).toBeVisible();
  await press(page, 'Show all 50,000 files');
  await expect(page.getByRole('group', { name: 'Files' })).toContainText('vendor/49999.js');
  expect(unlimited).toEqual([]);
});
