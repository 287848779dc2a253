import { join } from 'node:path';
import { expect } from '@playwright/test';
import { audit } from './audit.fixture.ts';
import { FARM, fileOf } from './configuring.fixture.ts';
import { press, test } from './farm.fixture.ts';

const MASTER_CFG = `from buildbot.plugins import *
f = util.BuildFactory([
    steps.ShellCommand(name='count', command='echo \${#API_TOKEN}', env={'API_TOKEN': 'open-sesame'}),
    steps.ShellCommand(name='deploy', command='./deploy', doStepIf=lambda step: False)])
c = BuildmasterConfig = {}
c['workers'] = [worker.Worker('attic', 'pass')]
c['builders'] = [util.BuilderConfig(name='kiln', workernames=['attic'], factory=f)]
`;

test('a first start imports a master.cfg, shows what is missing, and saves a farm that builds', async ({
  farm,
  page,
  visit,
  consoleErrors,
}) => {
  await farm.write('old/master.cfg', MASTER_CFG);
  await farm.start();
  await visit();
  await press(page, 'Import master.cfg');
  await audit(page, 'The file will be run.');

  await page.getByLabel('File or folder').fill(farm.home);
  await press(page, 'Run and import');
  await expect(page.getByRole('alert').filter({ hasText: 'There is no file' })).toBeVisible();
  await consoleErrors.expectStatus(404, '/config/import');

  await page.getByLabel('File or folder').fill(join(farm.home, 'old'));
  await page.getByRole('radio', { name: 'This machine' }).check();
  await press(page, 'Run and import');
  const missing = page.getByRole('region', { name: 'Not carried over' });
  await missing.getByRole('button', { name: /master\.cfg:4.*doStepIf/ }).click();
  await expect(page.locator('.cm-sought')).toContainText('# TODO master.cfg:4: doStepIf');
  await expect(page.getByRole('region', { name: 'Secrets' })).toContainText('API_TOKENStored');
  await expect(page.getByLabel('The new farm.yaml')).toContainText('%(secret:API_TOKEN)s');
  await audit(page, 'Not carried over');
  expect(await farm.list('/builders')).toEqual([]);

  await press(page, 'Save as farm.yaml');
  await expect(page.getByRole('link', { name: 'kiln' })).toBeVisible();
  expect(await farm.text(await farm.build('kiln'), 'count')).toBe('11\n');
});

test('an import into a farm says what it would remove, or adds to it', async ({ farm, page, visit }) => {
  await farm.write('old/master.cfg', MASTER_CFG.replace('kiln', 'full'));
  await farm.start(FARM);
  await visit('/configure/builders');
  await press(page, 'Import from Buildbot');
  await page.getByLabel('File or folder').fill(`"${join(farm.home, 'old')}"`);
  await page.getByRole('radio', { name: 'Replace it' }).check();
  await press(page, 'Run and import');
  await press(page, 'Save as farm.yaml');
  await expect(page.getByRole('list', { name: 'What would go' })).toContainText(/here.*nightly/);
  await press(page, 'Cancel');
  expect(await fileOf(farm)).toBe(FARM);

  await page.getByRole('main').getByRole('button', { name: 'Back' }).click();
  await page.getByRole('radio', { name: 'Add to it' }).check();
  await press(page, 'Run and import');
  await audit(page, 'the imported one is called "full-imported"');
  await press(page, 'Add to the farm');
  await expect(page.getByRole('link', { name: 'full-imported' })).toBeVisible();
  expect(await farm.list('/builders')).toMatchObject([{ name: 'full' }, { name: 'full-imported' }]);
});

test('an import with errors goes to the editor', async ({ farm, page, visit }) => {
  await farm.write('master.cfg', `${MASTER_CFG}c['titleURL'] = 'nowhere'\n`);
  await farm.start();
  // An import that did not wait for this answer would be added to the farm, and not replace it.
  const outline = Promise.withResolvers();
  await page.route('**/config/entries', (route) => outline.promise.then(() => route.continue()));
  await visit('/import');
  await expect(page.getByRole('heading', { name: 'Import from Buildbot' })).toBeVisible();
  await expect(page.getByLabel('File or folder')).toBeHidden();
  outline.resolve(undefined);
  await page.getByLabel('File or folder').fill(farm.home);
  await press(page, 'Run and import');
  await expect(page.getByRole('region', { name: 'Errors to fix' })).toContainText('project.url');
  await expect(page.getByRole('button', { name: 'Save as farm.yaml' })).toBeHidden();
  await press(page, 'Edit first');
  await expect(page.getByRole('list', { name: 'Errors' })).toContainText('project.url');
});
