import { expect } from '@playwright/test';
import { printed } from '../support/gate.ts';
import { audit } from './audit.fixture.ts';
import { expectResult, goTo, press, test } from './farm.fixture.ts';

const BUILD = { builder: 'long', number: 1 };
const CONFIG = `
workers: { here: { type: local } }
builders:
  long:
    workers: here
    steps:
      - { name: work, command: echo working; sleep 600 }
      - { name: tidy, command: echo tidying; sleep 600, alwaysRun: true }`;

test('a build that cleans up is shown as stopping, and only the harder stop ends that', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(CONFIG);
  await farm.force('long');
  await printed(farm, BUILD, 'work', 'working');
  await visit('/builders/long/builds/1');
  await press(page, 'Stop long #1');
  await expectResult(page, 'stopping');
  await printed(farm, BUILD, 'tidy', 'tidying');
  await audit(page, '1 build stopping');

  for (const path of [
    '/?view=waterfall',
    '/?view=recent',
    '/?view=overview',
    '/builders',
    '/builders/long',
    '/buildsets/1',
    '/workers',
    '/workers/here',
  ]) {
    await visit(path);
    await expect(page.getByRole('link', { name: 'long #1, stopping' }).first(), path).toBeVisible();
  }

  await goTo(page, 'Builders');
  await expect(page.getByText('stopping: tidy')).toBeVisible();
  await press(page, 'Stop clean-up of long #1');
  expect(await farm.show(BUILD)).toMatchObject({ stopping: true });
  await press(page, 'Stop clean-up');
  expect(await farm.buildWhen('long', 1)).toMatchObject({
    steps: [{ result: 'cancelled' }, { result: 'cancelled' }],
  });
});
