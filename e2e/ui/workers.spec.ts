import { join } from 'node:path';
import { expect } from '@playwright/test';
import { gate } from '../support/gate.ts';
import { startPasswordHost } from '../support/password-host.ts';
import { press, test } from './farm.fixture.ts';

const PASSWORD = ' spaces count ';

test('a host is added with a password and given a key, and its page shows the machine', async ({
  farm,
  page,
  visit,
}) => {
  const home = join(farm.folder, 'remote');
  const host = await startPasswordHost({ home, password: PASSWORD, method: 'password' });
  try {
    await farm.write('../.ssh/config', `Host box\n  HostName 127.0.0.1\n  User ci\n  Port ${host.port}\n`);
    await farm.write('../remote/work/info/admin', 'The build team\n');
    await farm.start(`
workers: { here: { type: local } }
builders:
  unit: { workers: here, steps: [exit 0] } # quick
  lint: { workers: here, steps: [exit 0] }
`);
    await visit('/workers');
    await press(page, 'Add worker');
    const dialog = page.getByRole('dialog');
    await expect(dialog).toContainText('pick from 1 host');
    await dialog.getByLabel('Host', { exact: true }).fill('box');
    await dialog.getByText('More options').click();
    await dialog.getByLabel('Base folder').fill(join(home, 'work'));
    await press(page, 'Connect');
    await expect(dialog).toContainText(host.fingerprint);
    await press(page, 'Trust and connect');

    await expect(dialog.getByLabel('Password')).toBeFocused();
    await expect(dialog.locator('[aria-current=step]')).toContainText('Sign in: waiting');
    await page.keyboard.type(PASSWORD);
    await page.keyboard.press('Enter');
    await expect(dialog).toContainText('box is online');
    await press(page, 'Add to unit');
    await expect(dialog.getByRole('listitem').filter({ hasText: 'unit' })).toContainText('Added');
    expect((await farm.client.get('/config/text')).text).toContain(
      'unit: { workers: [here, box], steps: [exit 0] } # quick',
    );
    expect((await farm.client.get('/workers/box')).builders).toEqual(['unit']);
    await press(page, 'Done');

    await page.getByRole('link', { name: 'box' }).click();
    await expect(page.getByRole('group', { name: 'Info files' })).toContainText('The build team');
    await expect(page.getByText('free of')).toHaveCount(2);
  } finally {
    // A page complains when its master goes.
    await page.close();
    await farm.stop();
    await host.stop();
  }
});

test('the list shows the farm at work, and a worker is edited, tested and removed from there', async ({
  farm,
  page,
  visit,
  consoleErrors,
}) => {
  const held = gate(farm, 'held');
  await farm.start(`
workers:
  here: { type: local }
  spare: { type: local, labels: [gpu] }
locks: { disk: { scope: worker, maxCountForWorker: { here: 2 } } }
builders:
  held: { workers: here, steps: [{ command: "${held.wait}" }] }
  train: { requires: [gpu], steps: [exit 0] }
`);
  await farm.force('held');
  await farm.until(async () => (await farm.client.get('/workers/here')).running.length > 0);
  await visit('/workers');
  const row = (name: string) =>
    page.getByRole('row').filter({ has: page.getByRole('link', { name, exact: true }) });
  await expect(row('here').getByRole('link', { name: 'held #1, running' })).toBeVisible();
  await expect(row('here')).toContainText(/Load [\d.]+ of \d+ CPUs?[\d.]+ \w+ free/);
  await expect(row('here')).toContainText('<1% busy, 1 build');
  await expect(row('spare').getByRole('list', { name: 'Labels' })).toContainText('gpu');
  await held.open();
  await farm.buildWhen('held', 1);

  const dialog = page.getByRole('dialog');
  await press(page, 'Remove here');
  await expect(dialog.getByRole('link')).toHaveText(['locks › disk', 'builders › held']);
  await expect(dialog.getByRole('button')).toHaveText(['Close']);
  await press(page, 'Close');
  await press(page, 'Remove spare');
  await expect(dialog).toContainText('No other worker can run train.');
  await press(page, 'Remove');
  await expect(row('spare')).toHaveCount(0);

  await page.getByRole('link', { name: 'here', exact: true }).click();
  await page.context().grantPermissions(['clipboard-read']);
  // The self-test cuts the connection, perhaps while the page asks the worker about itself.
  consoleErrors.allow(/status of (409|502) .*\/workers\/here\/inventory/);
  await press(page, 'Self-test');
  await expect(dialog.getByRole('status')).toHaveText('12 passed');
  await press(page, 'Copy report');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /^Self-test of the worker here,[^]*\n12 passed$/,
  );
  await press(page, 'Close');

  await press(page, 'Edit here');
  await expect(page).toHaveURL(/\/configure\/workers\/edit\/here$/);
});
