import { join } from 'node:path';
import { expect, type Locator, type Page } from '@playwright/test';
import { TestRepository } from '../support/git-repository.ts';
import { goTo, test } from './farm.fixture.ts';

const CONFIG =
  'workers: { here: { type: local } }\nbuilders: { unit: { workers: here, steps: [{ command: "true" }] } }';

/** The requests of a page that change something. */
function commandsOf(page: Page): string[] {
  const commands: string[] = [];
  page.on('request', (request) => {
    if (request.method() !== 'GET')
      commands.push(`${request.method()} ${request.url().replace(/.*api\/v1/, '')}`);
  });
  return commands;
}

/** The worst case: the first click has been answered, and the page has changed, before the second comes. */
async function doubleClick(target: Locator, firstIsDone: () => Promise<void>): Promise<void> {
  const { mouse } = target.page();
  await target.click();
  await firstIsDone();
  await mouse.down({ clickCount: 2 });
  await mouse.up({ clickCount: 2 });
}

test('a double click or a held Enter acts once, whatever the repeat lands on', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(CONFIG);
  const until = new Date(Date.now() + 86_400_000);
  for (const name of ['one', 'two'])
    await farm.client.post('/mutes', { suite: '', name, reason: 'broken', until });
  await visit('/builders');
  await farm.client.post('/builders/unit/pause');
  const commands = commandsOf(page);
  const force = page.getByRole('button', { name: 'Force unit', exact: true });
  const forced = async (count: number) => {
    await expect(page.getByText(`${count} queued`).first()).toBeVisible();
    await expect(force).toHaveAttribute('aria-disabled', 'false');
  };
  const holdEnter = async (firstIsDone: () => Promise<void>) => {
    await page.keyboard.down('Enter');
    await firstIsDone();
    await page.keyboard.down('Enter');
    await page.keyboard.up('Enter');
  };

  await doubleClick(force, () => forced(1));
  await force.focus();
  await holdEnter(() => forced(2));

  // The repeat would submit the form that the first Enter opened, and then open it again.
  await page.getByRole('button', { name: 'Custom build of unit' }).focus();
  await holdEnter(() => expect(page.getByLabel('Branch')).toBeFocused());
  await page.getByLabel('Reason').fill('held');
  await holdEnter(() => forced(3));
  await expect(page.getByRole('dialog')).toBeHidden();

  await goTo(page, 'Problems');
  await page.getByRole('radio', { name: 'Muted tests' }).check();
  const unmute = page.getByRole('button', { name: /^Unmute/ });
  await doubleClick(unmute.first(), () => expect(unmute).toHaveCount(1));
  await goTo(page, 'Queue');
  expect(commands).toEqual([...Array(3).fill('POST /builders/unit/force'), 'DELETE /mutes/2']);
});

test('a double click on a link goes there once, and one on Zoom counts twice', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(CONFIG);
  await visit('/?view=waterfall');
  await page.getByRole('button', { name: 'Zoom in' }).dblclick();
  await expect(page).toHaveURL(/zoom=2/);
  await page.getByRole('navigation', { name: 'Screens' }).getByRole('link', { name: 'Queue' }).dblclick();
  await expect(page).toHaveURL(/queue/);
  await page.goBack();
  await expect(page).toHaveURL(/zoom=2/);
});

test('a double click on Add and build adds the project once', async ({ farm, page, visit }) => {
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  await repository.commit({ Makefile: 'all:\n\ttrue\n' });
  await farm.start();
  await visit();
  await page.getByLabel('Folder or repository URL').fill(repository.folder);
  await page.keyboard.press('Enter');
  const commands = commandsOf(page);
  await page.getByRole('button', { name: 'Add and build' }).dblclick();
  await expect(page.getByRole('status', { name: 'Result' })).toBeVisible();
  expect(commands.filter((command) => command === 'POST /projects')).toHaveLength(1);
});
