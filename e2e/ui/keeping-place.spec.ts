import { mkdir } from 'node:fs/promises';
import { expect, type Locator } from '@playwright/test';
import { findHome } from '../../main/files/home.ts';
import { openStore } from '../../main/store/store.ts';
import { gate, printed } from '../support/gate.ts';
import { addPastBuild } from '../support/history.ts';
import { goTo, press, test } from './farm.fixture.ts';
import { startReportingFarm } from './findings.fixture.ts';

const topOf = async (element: Locator) => (await element.boundingBox())?.y;

test('a live log that is being read stays when its step fails, and one that is only watched moves on', async ({
  farm,
  page,
  visit,
}) => {
  const [first, second] = [gate(farm, 'first'), gate(farm, 'second')];
  const steps = [
    { name: 'first', command: `echo watched; ${first.wait}` },
    {
      name: 'second',
      type: 'compile',
      command: `seq -f 'row %.0f' 900; ${second.wait}; echo a.c:1:1: error: no; exit 1`,
    },
    { name: 'third', command: 'echo last', alwaysRun: true },
  ];
  await farm.start(
    JSON.stringify({ workers: { here: { type: 'local' } }, builders: { b: { workers: 'here', steps } } }),
  );
  await farm.force('b');
  await printed(farm, { builder: 'b', number: 1 }, 'first', 'watched');
  await visit('/builders/b/builds/1');
  await expect(page.getByRole('log', { name: 'Output of first' })).toContainText('watched');
  await first.open();

  const log = page.getByRole('log', { name: 'Output of second' });
  await expect(log.getByText('row 900', { exact: true })).toBeInViewport();
  await log.evaluate((element) => element.scrollTo({ top: element.scrollHeight / 2 }));
  await expect(page).toHaveURL(/step=second/);
  const place = await log.evaluate(({ scrollTop }) => scrollTop);
  await second.open();
  await expect(page.getByRole('region', { name: 'Explanation' })).toContainText('a.c:1:1');
  await expect(page.getByRole('tab', { name: 'Errors' })).toBeVisible();
  await expect(log).toHaveJSProperty('scrollTop', place);

  await goTo(page, 'Queue');
  await page.goBack();
  await expect(log).toHaveJSProperty('scrollTop', place);
});

test('Back returns to the place in the waterfall and in a long list, and a link begins at the top', async ({
  farm,
  page,
  visit,
}) => {
  await mkdir(farm.home);
  const store = openStore(findHome(farm.home).database, () => undefined);
  store.transaction(() => {
    for (let age = 360; age > 0; age--) addPastBuild(store, { startedAt: Date.now() - age * 60_000 });
  });
  store.close();
  await farm.start(
    'workers: { here: { type: local } }\nbuilders: { full: { workers: here, steps: [{ command: "true" }] } }',
  );
  const old = page.getByRole('link', { name: 'full #290, success' });

  for (const path of ['/builders/full', '/?view=recent', '/?view=grid', '/?view=waterfall']) {
    await visit(path);
    await expect(page.getByRole('link', { name: /^full #3[56]\d,/ }).first()).toBeVisible();
    await expect(async () => {
      if ((await old.count()) === 0)
        await page.getByRole('button', { name: /^Show older/ }).dispatchEvent('click', {}, { timeout: 1000 });
      await expect(old).toBeAttached({ timeout: 1000 });
    }).toPass();
    await old.evaluate((link) => link.scrollIntoView({ block: 'center' }));
    await old.hover();
    const top = await topOf(old);
    await old.click();
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('full #290');
    // The waterfall grows at its top meanwhile.
    if (path.endsWith('waterfall')) await farm.build('full');
    await page.goBack();
    if (path.endsWith('waterfall'))
      await expect(page.getByRole('link', { name: 'full #361, success' })).toBeAttached();
    await expect.poll(() => topOf(old), path).toBeCloseTo(top ?? NaN, -1);
  }

  await goTo(page, 'Queue');
  await goTo(page, 'Waterfall');
  const newest = page.getByRole('link', { name: 'full #361, success' });
  await expect(newest).toBeInViewport();

  const backToNow = page.getByRole('button', { name: 'Back to now' });
  await expect(async () => {
    await page
      .getByRole('region', { name: 'Builds over time' })
      .evaluate((chart) => chart.scrollTo({ top: chart.scrollHeight }));
    await expect(backToNow).toBeVisible({ timeout: 200 });
  }).toPass({ intervals: [0] });
  await backToNow.click();
  await expect(newest).toBeInViewport();
});

test("Back returns to a build's tests with their filter, their place and the one that was chosen", async ({
  farm,
  page,
  visit,
}) => {
  await startReportingFarm(farm);
  await farm.build('tests');
  await visit('/builders/tests/builds/1');
  const details = page.getByRole('region', { name: 'Selected test' });
  await page.getByRole('searchbox', { name: 'Filter tests' }).fill('case 4');
  await expect(details.getByRole('heading', { level: 2 })).toHaveText('case 4');
  await page.getByRole('listbox', { name: 'Tests' }).press('End');
  await expect(details.getByRole('heading', { level: 2 })).toHaveText('case 4999');

  for (const link of ['History', /^Line /]) {
    await details.getByRole('link', { name: link }).click();
    await expect(details).toBeHidden();
    await press(page, 'Back');
    await expect(page.getByRole('searchbox', { name: 'Filter tests' })).toHaveValue('case 4');
    await expect(details.getByRole('heading', { level: 2 })).toHaveText('case 4999');
    await expect(page.getByRole('option', { selected: true })).toBeInViewport();
  }
});
