import { expect, type Page } from '@playwright/test';
import { startProxy } from '../support/reverse-proxy.ts';
import { audit } from './audit.fixture.ts';
import { expectResult, goTo, press, test } from './farm.fixture.ts';

const PASSWORD = 'long enough';
const FARM = `
workers: { here: { type: local } }
builders: { unit: { workers: here, steps: [{ command: echo built }] } }`;

async function signIn(page: Page, name: string, password: string) {
  await page.getByLabel('Name', { exact: true }).fill(name);
  await page.getByLabel('Password', { exact: true }).fill(password);
  await page.keyboard.press('Enter');
}

test('the owner adds a user and a token, revokes it, and finds it all in the audit log', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(FARM);
  await visit('/settings');
  await press(page, 'Manage users');
  await press(page, 'Add user');
  await page.getByLabel('Name', { exact: true }).fill('hook');
  await audit(page, 'Leave it empty for a hook');
  await press(page, 'Add');
  await page.getByLabel('Role of hook', { exact: true }).press('a');
  await expect(page.getByRole('dialog', { name: 'Give hook the role “Administer”?' })).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(page.getByLabel('Role of hook', { exact: true })).not.toHaveValue('admin');
  expect(await farm.list('/users')).not.toMatchObject([{ role: 'admin' }]);
  await page.getByLabel('Role of hook', { exact: true }).selectOption('Report changes');
  await press(page, 'Change role');
  await expect.poll(() => farm.list('/users')).toMatchObject([{ name: 'hook', role: 'report' }]);

  await press(page, 'Tokens of hook');
  await page.getByLabel('What it is for').fill('git server');
  await press(page, 'Make a token');
  const token = await page.getByLabel('New token', { exact: true }).innerText();
  await audit(page, 'never used');
  const status = async () =>
    (await fetch(`${farm.url}/api/v1/me`, { headers: { authorization: `Bearer ${token}` } })).status;
  expect(await status()).toBe(200);
  await press(page, 'Revoke git server');
  await press(page, 'Revoke');
  await expect(page.getByRole('list', { name: 'Tokens' })).toBeHidden();
  expect(await status()).toBe(401);

  await visit('/settings/audit');
  await expect(page.getByRole('table', { name: 'Audit log' })).toContainText(
    /Revoke.*git server.*to report.*Add a user/,
  );
});

test('behind a proxy at a sub-path, a user signs in, is offered what the role allows, and is cut off', async ({
  farm,
  page,
}) => {
  const proxy = await startProxy(() => farm.url, { strips: true });
  try {
    await farm.start(`web: { publicUrl: "${proxy.url}" }${FARM}`);
    await farm.addUser('colleague', 'force', PASSWORD);
    await page.goto(`${proxy.url}/builders/unit`);
    await signIn(page, 'colleague', 'mistyped');
    await audit(page, 'The name or the password is wrong.');
    await signIn(page, 'colleague', PASSWORD);
    await expect(page.getByRole('group', { name: 'Signed in as' })).toHaveText('colleagueForce and try');

    await press(page, 'Force unit');
    await expect(page.getByRole('button', { name: /^(Edit|Pause)/ })).toHaveCount(0);
    await expect(page.getByRole('link', { name: 'Configuration' })).toHaveCount(0);
    await page.getByRole('link', { name: 'View', exact: true }).click();
    await expectResult(page, 'success');
    await expect(page).toHaveURL(`${proxy.url}/builders/unit/builds/1`);
    await page.reload();
    await expect(page.getByText('Requested bycolleague')).toBeVisible();

    await farm.client.post('/users/colleague/role', { role: 'admin' });
    await page.getByRole('link', { name: 'Configuration' }).click();
    await page.getByRole('link', { name: 'farm.yaml', exact: true }).click();
    await expect(page.getByRole('textbox')).toContainText('publicUrl');
    await press(page, 'Sign out');
    await signIn(page, 'colleague', PASSWORD);
    await goTo(page, 'Settings');
    await audit(page, 'Your tokens');

    await farm.client.post('/users/colleague/password', { password: 'another one' });
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Sign in to Headrace');
    expect(proxy.strays).toEqual([]);
  } finally {
    await proxy.close();
  }
});

test('an anonymous viewer reaches every screen of the sidebar with nothing refused, and no command', async ({
  farm,
  page,
  consoleErrors,
}) => {
  await farm.start(`web: { anonymous: true }${FARM}`);
  await farm.build('unit');
  await page.goto(farm.url);
  await expect(page.getByRole('button', { name: 'Sign in', exact: true })).toBeVisible();
  const links = await page
    .getByRole('navigation', { name: 'Screens' })
    .getByRole('link')
    .evaluateAll((all) => all.map((link) => link.getAttribute('href')));
  const commands =
    /^(Add|Cancel|Clean|Custom|Drain|Edit|Force|Manage|Pause|Pin|Poll|Rebuild|Reload|Remove|Send|Shell|Stop)\b/;
  for (const path of [
    ...links,
    '/builders/unit',
    '/builders/unit/builds/1',
    '/buildsets/1',
    '/workers/here',
  ]) {
    await page.goto(farm.url + path);
    await expect(page.getByRole('heading', { level: 1 })).toBeVisible();
    await expect(page.getByRole('status', { name: 'Loading' })).toHaveCount(0);
    await expect(page.getByRole('button', { name: commands }), path).toHaveCount(0);
  }
  await page.goto(`${farm.url}/configure`);
  await audit(page, 'This needs the role “Administer”');
  expect(consoleErrors.unexpected).toEqual([]);
});
