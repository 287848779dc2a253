import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { sendFolder } from '../../main/runs/send-folder.ts';
import { TestRepository } from '../support/git-repository.ts';
import { expectResult, goTo, press, test } from './farm.fixture.ts';

const CONFIG = `
  workers: { here: { type: local } }
  repositories: { widget: { type: git, url: widget } }
  builders:
    unit: { workers: here, steps: [{ type: checkout }, { type: test, command: 'grep Hello greet.sh' }] }
    lint: { workers: here, steps: [{ type: checkout }, { name: tidy, command: 'test ! -e notes.txt' }] }
    deploy:
      workers: here
      parameters:
        target: { choices: [staging, production], description: Where to deploy }
        replicas: { type: integer, min: 1, max: 8, default: 2 }
        dryRun: { type: boolean, default: true }
      steps: [{ command: 'echo %(target)s %(replicas)s %(dryRun)s' }]`;

test.beforeEach(async ({ farm }) => {
  const repository = await TestRepository.create(join(farm.home, 'widget'));
  await repository.commit({ 'greet.sh': '#!/bin/sh\nname=${1:-world}\necho "Hello, $name"\n' });
  await farm.start(CONFIG);
});

async function audit(page) {
  expect((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations).toEqual([]);
}

test('a working folder is reviewed, tried without one file, and remembered', async ({
  farm,
  page,
  visit,
}) => {
  const folder = join(farm.home, 'widget');
  await writeFile(join(folder, 'greet.sh'), '#!/bin/sh\nname=${1:-world}\necho "Goodbye, $name"\n');
  await writeFile(join(folder, 'notes.txt'), 'private\n');
  await visit('/try');
  await page.getByLabel('Working folder').fill(folder);
  await press(page, 'Show changes');

  await expect(page.getByRole('region', { name: 'Changes to greet.sh' })).toContainText(
    '+echo "Goodbye, $name"',
  );
  await page.getByLabel('Include notes.txt').uncheck();
  await audit(page);
  await writeFile(join(folder, 'unseen.txt'), 'made meanwhile\n');
  await press(page, 'Start the try');

  await expect(page.getByRole('link', { name: 'test of unit, failure' })).toBeVisible();
  await expect(page.getByRole('link', { name: 'lint #1, success' })).toBeVisible();
  await expect(page.getByRole('group', { name: 'Diff' })).toContainText('+echo "Goodbye, $name"');
  await audit(page);
  expect(String(await farm.bytes('/buildsets/1/patch')).match(/^diff .*/gm)).toEqual([
    'diff --git a/greet.sh b/greet.sh',
  ]);

  await goTo(page, 'Try');
  await expect(page.getByRole('button', { name: folder })).toBeVisible();
  await expect(page.getByRole('link', { name: 'Try 1, failure' })).toBeVisible();
  await audit(page);
});

test('a patch that does not apply says so, and applies once it is stripped rightly', async ({
  page,
  visit,
  consoleErrors,
}) => {
  const patch =
    '--- mine/greet.sh\n+++ yours/greet.sh\n@@ -1,2 +1,2 @@\n-#!/bin/sh\n+#!/bin/bash\n name=${1:-world}\n';
  await visit('/try');
  const chooser = page.waitForEvent('filechooser');
  await press(page, 'Choose a patch');
  await (await chooser).setFiles({ name: 'bash.patch', mimeType: 'text/plain', buffer: Buffer.from(patch) });
  await expect(page.getByRole('alert')).toContainText('yours/greet.sh');
  await audit(page);
  await consoleErrors.expectStatus(409, '/try/preview');

  await page.getByLabel('Folders to strip').fill('1');
  await press(page, 'Apply');
  await page.getByRole('checkbox', { name: 'lint' }).uncheck();
  await press(page, 'Start the try');
  await expect(page.getByRole('link', { name: 'unit #1, success' })).toBeVisible();
  await expect(page.getByRole('list', { name: 'Builds' }).getByRole('listitem')).toHaveCount(1);
});

test("a patch's try keeps its choices through Apply, and goes to the branch that is typed", async ({
  farm,
  page,
  visit,
}) => {
  const repository = await TestRepository.create(join(farm.home, 'widget'));
  for (const branch of ['applied', 'typed']) await repository.git('branch', branch);
  const buffer = Buffer.from('--- /dev/null\n+++ b/new.txt\n@@ -0,0 +1 @@\n+new\n');
  await visit('/try');
  const chooser = page.waitForEvent('filechooser');
  await press(page, 'Choose a patch');
  await (await chooser).setFiles({ name: 'new.patch', mimeType: 'text/plain', buffer });
  await page.getByRole('checkbox', { name: 'lint' }).uncheck();
  await page.getByLabel('Reason').fill('a hunch');

  await page.getByLabel('Branch').fill('applied');
  await press(page, 'Apply');
  await expect(page.getByText('applied', { exact: true })).toBeVisible();
  await page.getByLabel('Branch').fill('typed');
  await press(page, 'Start the try');
  await expect(page.getByRole('link', { name: 'unit #1, success' })).toBeVisible();
  expect(await farm.finished(1)).toMatchObject({
    branch: 'typed',
    reason: 'a hunch',
    builds: [{ builder: 'unit' }],
  });
});

test('the builders of a push are ticked, and what is typed outlasts a wrong path and a reload', async ({
  farm,
  page,
  visit,
  consoleErrors,
}) => {
  await farm.reconfigure(`${CONFIG}
  schedulers: { pushes: { type: change, importantFiles: '*.sh', builders: unit } }`);
  const folder = join(farm.home, 'widget');
  await writeFile(join(folder, 'greet.sh'), 'echo Hello\n');
  await visit('/try');
  await page.getByLabel('Working folder').fill(`${folder}s`);
  await press(page, 'Show changes');
  await expect(page.getByText('There is no folder')).toBeVisible();
  await expect(page.getByLabel('Working folder')).toHaveValue(`${folder}s`);
  await consoleErrors.expectStatus(400, '/try/preview');

  await page.getByLabel('Working folder').fill(folder);
  await press(page, 'Show changes');
  await expect(page.getByRole('checkbox', { name: 'unit' })).toBeChecked();
  await expect(page.getByRole('checkbox', { name: 'lint' })).not.toBeChecked();
  await page.getByLabel('Include greet.sh').uncheck();
  await page.getByLabel('Reason').fill('a hunch');
  await page.reload();
  await expect(page.getByLabel('Reason')).toHaveValue('a hunch');
  await expect(page.getByText('No file is ticked')).toBeVisible();
  await expect(page.getByRole('checkbox', { name: 'unit' })).not.toBeChecked();
  await audit(page);
});

test("a try's page lists a builder that was cancelled and one that is left out, with why", async ({
  farm,
  page,
  visit,
}) => {
  await farm.reconfigure(`${CONFIG}
    child: { workers: here, steps: [{ type: checkout }, { type: download, from: parent }] }`);
  await farm.cli('pause');
  const { buildset } = await farm.client.post('/try', { patch: '' });
  await farm.client.post(`/buildsets/${buildset}/cancel`);
  await visit(`/buildsets/${buildset}`);
  await expect(page.getByRole('list', { name: 'Builds' }).getByRole('listitem')).toHaveText([
    /unit.*cancelled before it started/,
    /lint.*cancelled before it started/,
    /child.*left out.*takes the artifacts/,
  ]);
  await expect(page.getByText('This try changes no file.')).toBeVisible();
  await audit(page);
});

test('a run is listed on the Try screen, and its page has its command and no Rebuild', async ({
  farm,
  page,
  visit,
}) => {
  const folder = join(farm.home, 'widget');
  const tree = await sendFolder(farm.client, folder, farm.home);
  await farm.finished(
    (await farm.client.post('/runs', { folder, tree, command: ['sh', 'greet.sh'] })).buildset,
  );
  await visit('/try');
  await page.getByRole('link', { name: 'sh greet.sh, success' }).click();
  await expectResult(page, 'success');
  await expect(page.getByText(folder, { exact: true })).toBeVisible();
  await expect(page.getByRole('button', { name: 'Rebuild' })).toHaveCount(0);
  await audit(page);
});

test('the builders of two try schedulers are offered, and a file that became a folder is explained', async ({
  farm,
  page,
  visit,
}) => {
  await farm.reconfigure(`${CONFIG}
  schedulers: { first: { type: try, builders: unit }, second: { type: try, builders: lint } }`);
  const folder = join(farm.home, 'widget');
  await rm(join(folder, 'greet.sh'));
  await mkdir(join(folder, 'greet.sh'));
  await writeFile(join(folder, 'greet.sh/main.sh'), 'echo Hello\n');
  await visit('/try');
  await page.getByLabel('Working folder').fill(folder);
  await press(page, 'Show changes');
  for (const name of ['unit', 'lint']) await expect(page.getByRole('checkbox', { name })).toBeChecked();

  await page.getByLabel('Include greet.sh', { exact: true }).uncheck();
  await expect(page.getByText('The file greet.sh has become a folder')).toBeVisible();
  await page.getByLabel('Include greet.sh', { exact: true }).check();
  await press(page, 'Start the try');
  await expect(page.getByRole('list', { name: 'Builds' }).getByRole('listitem')).toHaveText([/unit/, /lint/]);
});

test('Force asks for a parameter that has no default', async ({ page, visit }) => {
  await visit('/builders');
  await press(page, 'Force deploy');
  await page.getByLabel('target').selectOption('staging');
  await page.getByLabel('dryRun').uncheck();
  await audit(page);
  await press(page, 'Force build');

  await page.getByRole('link', { name: 'View', exact: true }).click();
  await expectResult(page, 'success');
  await expect(page.getByRole('log')).toContainText('staging 2 false');
});
