import { expect } from '@playwright/test';
import { gate } from '../support/gate.ts';
import { audit } from './audit.fixture.ts';
import { field, fileOf } from './configuring.fixture.ts';
import { press, test } from './farm.fixture.ts';

test("a service is added in the builder's form, and its log goes on after its step", async ({
  farm,
  page,
  visit,
}) => {
  const [request, end] = [gate(farm, 'request'), gate(farm, 'end')];
  await farm.start(`workers: { here: { type: local } }
builders:
  full: { workers: here, steps: [{ name: suite, command: '${end.wait}' }] }\n`);
  await visit('/configure/builders/edit/full');
  await press(page, 'More options');
  await page.getByRole('button', { name: /^Add.*Services/i }).click();
  await field(page, 'Services name 1').fill('db');
  await field(page, 'Services value 1: Command').fill(`${request.wait}; echo served; sleep 600`);
  await audit(page, 'Ready check');
  await press(page, 'Save');
  await expect.poll(() => fileOf(farm)).toContain('services');

  await farm.force('full');
  await farm.buildWhen('full', 1, ({ steps }) => steps[1].startedAt !== null);
  await visit('/builders/full/builds/1');
  await page.getByRole('link', { name: 'db, success' }).click();
  const output = page.getByRole('region', { name: 'Step db' });
  await expect(output).toContainText('started on port');
  await request.open();
  await expect(output.getByText('served', { exact: true })).toBeVisible();
  await end.open();
  await expect(output).toContainText('ended with the build');
});
