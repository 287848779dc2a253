import { expect } from '@playwright/test';
import { makeAuthority } from '../support/authority.ts';
import { freePort } from '../support/free-port.ts';
import { expectResult, test } from './farm.fixture.ts';

// Chromium reads no file of authorities. The command line's tests check the certificate itself.
test.use({ ignoreHTTPSErrors: true });

test('over HTTPS a user signs in, gets a secure cookie, and sees a build arrive', async ({ farm, page }) => {
  await makeAuthority(farm.home);
  const address = `127.0.0.1:${await freePort()}`;
  const config = `
    web: { tls: { cert: cert.pem, key: key.pem } }
    workers: { here: { type: local } }
    builders: { unit: { workers: here, steps: [{ command: echo built }] } }`;
  await farm.start(config, '--listen', address);
  await farm.addUser('colleague', 'force', 'long enough');

  await page.goto(`https://${address}/builders/unit`);
  await page.getByLabel('Name', { exact: true }).fill('colleague');
  await page.getByLabel('Password', { exact: true }).fill('long enough');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('button', { name: 'Force unit' })).toBeVisible();
  expect(await page.context().cookies()).toMatchObject([{ secure: true, httpOnly: true }]);

  // Only an event can tell the page of this build.
  await farm.build('unit');
  await page.locator('a[href$="/builders/unit/builds/1"]').first().click();
  await expectResult(page, 'success');
});
