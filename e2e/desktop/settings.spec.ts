import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { findHome, readContact } from '../../main/files/home.ts';
import { TestFarm } from '../support/farm.ts';
import { goTo, press } from '../ui/farm.fixture.ts';
import { chooseMenuItem, test as base } from './app.fixture.ts';

const test = base.extend<{ other: TestFarm }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  other: async ({}, use) => {
    const other = await TestFarm.create();
    await use(await other.start('project: { name: Elsewhere }'));
    await other.dispose();
  },
});

test('Settings passes axe in the smallest window, starts the app at login and injects a change', async ({
  farm,
  launch,
}, testInfo) => {
  const { electron, window } = await launch();
  await electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setSize(900, 600));
  await goTo(window, 'Settings');
  await expect(window.getByText('The master is running')).toBeVisible();
  for (const colorScheme of ['light', 'dark'] as const) {
    await window.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    expect((await new AxeBuilder({ page: window }).setLegacyMode().analyze()).violations).toEqual([]);
    await window.screenshot({ path: testInfo.outputPath(`${colorScheme}.png`) });
    await window.getByText('The master is running').scrollIntoViewIfNeeded();
  }

  const atLogin = window.getByLabel('Start at login');
  await atLogin.click();
  await expect(atLogin).toBeChecked();
  const autostart = join(farm.folder, '.config/autostart');
  const [entry] = await readdir(autostart);
  expect(await readFile(join(autostart, entry), 'utf8')).toContain(`"--hidden" "--home=${farm.home}"`);

  await press(window, 'Inject a change');
  await window.getByLabel('Author').fill('tester');
  await window.getByLabel('Files').fill('a.c\n\nb c.h');
  await press(window, 'Inject');
  await expect.poll(() => farm.list('/changes')).toMatchObject([{ who: 'tester', files: ['a.c', 'b c.h'] }]);
});

test('another master opens by URL, is remembered, and gives way to the own one', async ({
  other,
  farm,
  launch,
}) => {
  const { url, token } = await readContact(findHome(other.home));
  const first = await launch();
  await goTo(first.window, 'Settings');
  await press(first.window, 'Open by URL');
  const dialog = first.window.getByRole('dialog');
  await dialog.getByLabel('URL').fill(url);
  await dialog.getByLabel('Token').fill('mistyped');
  await press(first.window, 'Open');
  await expect(dialog.getByRole('alert')).toContainText('master.json');
  await dialog.getByLabel('Token').fill(token);
  await press(first.window, 'Open');
  await expect(first.window.getByRole('complementary')).toContainText('Elsewhere');
  await first.quit();

  const { electron, window } = await launch();
  await goTo(window, 'Settings');
  await expect(window.getByText(`Showing ${url}.`)).toBeVisible();
  await chooseMenuItem(electron, 'own');
  await expect(window).toHaveURL(`${farm.client.url}/`);
});
