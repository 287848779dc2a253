import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TestRepository } from '../support/git-repository.ts';
import { startPasswordHost } from '../support/password-host.ts';
import { startBusyFarm } from './busy-farm.fixture.ts';
import { expectResult, test } from './farm.fixture.ts';
import { choose, expectArrival, tabTo } from './keyboard.fixture.ts';

// These tests use only `page.keyboard`: no click, no `fill` and no `focus`.

test('by keyboard: add a project, try a change, add a worker, and edit the configuration', async ({
  farm,
  page,
  visit,
}) => {
  const { keyboard } = page;
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  await repository.commit({ Makefile: 'all:\n\ttrue\n' });
  const host = await startPasswordHost({
    home: join(farm.folder, 'remote'),
    password: 'secret',
    method: 'password',
  });
  try {
    await farm.write('../.ssh/config', `Host box\n  HostName 127.0.0.1\n  User ci\n  Port ${host.port}\n`);
    await farm.start();
    await visit('/queue');
    await expect(page.getByText('Nothing is waiting')).toBeVisible();

    await choose(page, 'add proj', 'Add project');
    await expect(page.getByLabel('Folder or repository URL')).toBeFocused();
    await keyboard.type(`${repository.folder}\n`);
    await expect(button('Add and build')).toBeVisible();
    await choose(page, 'add and', 'Add and build');
    await expectResult(page, 'success');

    await writeFile(join(repository.folder, 'Makefile'), 'all:\n\techo tried\n');
    await choose(page, 'try', 'Try');
    await tabTo(page.getByLabel('Working folder'), 3);
    await keyboard.type(`${repository.folder}\n`);
    await tabTo(button('Start the try'), 15);
    await keyboard.press('Enter');
    await expect(page.getByRole('link', { name: /#2, success/ })).toBeVisible();

    await choose(page, 'add worker', 'Add worker');
    await expect(page.getByLabel('Host', { exact: true })).toBeFocused();
    await keyboard.type('box\n');
    await tabTo(button('Trust and connect'), 4);
    await keyboard.press('Enter');
    await expect(page.getByLabel('Password', { exact: true })).toBeFocused();
    await keyboard.type('secret\n');
    await tabTo(button('Done'), 6);
    await keyboard.press('Enter');
    await expect(page.getByRole('dialog')).toBeHidden();
    expect(await farm.list('/workers')).toContainEqual(
      expect.objectContaining({ name: 'box', state: 'online' }),
    );

    await choose(page, 'edit farm', 'Edit farm.yaml');
    await tabTo(page.locator('.cm-content'), 20);
    await keyboard.press('ControlOrMeta+Home');
    await keyboard.type('# Typed with no mouse\n');
    await keyboard.press('ControlOrMeta+s');
    await expect.poll(() => readFile(join(farm.home, 'farm.yaml'), 'utf8')).toMatch(/^# Typed with no mouse/);
    await choose(page, 'builders', 'Builders');
    await expectArrival(page, 'Builders');

    await choose(page, 'settings', 'Settings');
    await expectArrival(page, 'Settings');
    await expect(page.getByRole('list', { name: 'Entries, newest first' })).not.toBeInViewport();
    await expect(page.getByRole('list', { name: 'Entries, newest first' })).toBeAttached();
    await keyboard.press('End');
    await expect(page.getByRole('list', { name: 'Entries, newest first' })).toBeInViewport();
  } finally {
    // A page complains when its master goes.
    await page.close();
    await farm.stop();
    await host.stop();
  }
});

test('by keyboard: find a failure, search its log, force, move, cancel, stop and rebuild', async ({
  farm,
  page,
  visit,
}) => {
  const { keyboard } = page;
  const button = (name: string | RegExp) => page.getByRole('button', { name });
  await startBusyFarm(farm);
  await visit();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Waterfall');
  await tabTo(page.getByRole('link', { name: 'Skip to the content' }), 1);
  await expect(page.getByRole('link', { name: 'Skip to the content' })).toBeInViewport();
  await keyboard.press('Enter');
  await expectArrival(page, 'Waterfall');

  await keyboard.type('gp');
  await expectArrival(page, 'Problems');
  await tabTo(page.getByRole('link', { name: /escapes/ }), 8);
  await keyboard.press('Enter');
  await tabTo(page.getByRole('link', { name: '#1' }).first(), 10);
  await keyboard.press('Enter');
  await expectArrival(page, 'unit #1');
  await tabTo(page.getByRole('tab', { selected: true }), 20);
  await keyboard.press('Home');
  await expect(page.getByRole('log')).toContainText('not ok 1');
  await keyboard.type('/escapes\n');
  await expect(page.getByRole('status').filter({ hasText: /^\d of \d$/ })).toBeVisible();
  await keyboard.press('Escape');
  await keyboard.press('l');
  await expect(page.getByRole('log')).toBeFocused();

  await choose(page, 'force mig', 'Force migrate');
  await expect(page.getByText('Requested a build of migrate.')).toBeVisible();
  await keyboard.type('gq');
  const rows = page.getByRole('table', { name: 'Queue' }).locator('tbody tr');
  await expect(rows).toHaveText([/^report/, /^migrate/]);
  await choose(page, 'move', 'for migrate to the front');
  await expect(rows).toHaveText([/^migrate/, /^report/]);
  await tabTo(button(/^Cancel request \d+ for migrate/), 5);
  await keyboard.press('Enter');
  await expect(rows).toHaveText([/^report/]);
  await expect(rows).toBeFocused();

  await choose(page, 'migrate #1', 'running');
  await expectArrival(page, 'migrate #1');
  await tabTo(button('Stop migrate #1'), 4);
  await expect(button('Stop migrate #1')).toHaveCSS('outline-style', 'solid');
  await keyboard.press('Enter');
  await expectResult(page, 'cancelled');
  await expect(button('Rebuild')).not.toBeFocused();
  await tabTo(button('Rebuild'), 4);
  await keyboard.press('Enter');
  await expectArrival(page, 'migrate #2');
  await keyboard.press('[');
  await expectArrival(page, 'migrate #1');

  await tabTo(button('Shell'), 2);
  await keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Keyboard shortcuts' })).toContainText('Next error');
  await keyboard.press('Escape');
  await expect(button('Shell')).toBeFocused();
});
