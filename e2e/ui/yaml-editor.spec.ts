import { expect, type Locator, type Page, type Request } from '@playwright/test';
import type { TestFarm } from '../support/farm.ts';
import { audit } from './audit.fixture.ts';
import { FARM, field, fileOf } from './configuring.fixture.ts';
import { press, test } from './farm.fixture.ts';

test.use({ viewport: { width: 900, height: 600 }, contextOptions: { reducedMotion: 'reduce' } });

async function openAndType(
  { farm, page, visit }: { farm: TestFarm; page: Page; visit: (path: string) => Promise<void> },
  text: string,
): Promise<Locator> {
  await farm.start(FARM);
  await visit('/configure/yaml');
  const editor = field(page, 'farm.yaml');
  await expect(editor).toContainText('# mine');
  await editor.press('Control+End');
  await page.keyboard.type(text);
  await expect(page.getByText('Unsaved', { exact: true })).toBeVisible();
  return editor;
}

test('undo in the editor takes back a discard, but not an edit that was made elsewhere', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(FARM);
  await visit('/configure/yaml');
  const editor = field(page, 'farm.yaml');
  await expect(editor).toContainText('# mine');
  await editor.press('Control+Home');
  await editor.press('Shift+End');
  await editor.press('Delete');
  await press(page, 'Discard');
  await expect(editor).toContainText('# mine');
  await editor.press('Control+z');
  await expect(editor).not.toContainText('# mine');
  await press(page, 'Discard');

  await farm.write('farm.yaml', `# theirs\n${FARM}`);
  await expect(editor).toContainText('# theirs');
  for (let count = 0; count < 3; count++) await editor.press('Control+z');
  await editor.press('Control+End');
  await page.keyboard.type('# more');
  await editor.press('Control+s');
  await expect(page.getByText('Saved and applied')).toBeVisible();
  expect(await fileOf(farm)).toBe(`# theirs\n${FARM}# more`);
});

test('a second Ctrl+S while the first is on its way saves nothing more', async ({ farm, page, visit }) => {
  const editor = await openAndType({ farm, page, visit }, '# more');
  const gate = Promise.withResolvers<undefined>();
  await page.route('**/config/text', async (route) => {
    if (route.request().method() === 'POST') await gate.promise;
    await route.continue();
  });
  const saves: Request[] = [];
  page.on('request', (sent) => sent.method() === 'POST' && sent.url().endsWith('/text') && saves.push(sent));

  await editor.press('Control+s');
  await expect.poll(() => saves.length).toBe(1);
  await editor.press('Control+s');
  // A later check that has been answered shows that a second save would have been sent by now.
  await page.keyboard.type('\nbroken');
  await expect(page.getByRole('list', { name: 'Errors' })).toBeVisible();
  gate.resolve(undefined);
  await expect(page.getByText('Saved and applied')).toBeVisible();
  expect(saves).toHaveLength(1);
  expect(await fileOf(farm)).toBe(`${FARM}# more`);
  await expect(editor).toContainText('broken');
});

test('a save keeps the cursor and the undo history, and asks before it removes entries', async ({
  farm,
  page,
  visit,
}) => {
  const editor = await openAndType({ farm, page, visit }, '# more');
  await page.keyboard.press('Control+s');
  await expect(page.getByText('Unsaved', { exact: true })).toBeHidden();
  await page.keyboard.type(' still');
  await expect(editor).toContainText('# more still');
  for (let count = 0; count < '# more still'.length; count++) await page.keyboard.press('Control+z');
  await expect(editor).not.toContainText('# more');

  await page.keyboard.press('Control+a');
  await page.keyboard.press('Delete');
  await page.keyboard.press('Control+s');
  const goes = page.getByRole('list', { name: 'What would go' }).getByRole('listitem');
  await expect(goes).toHaveText([/Builders.*full/, /Workers.*here/, /Schedulers.*nightly/]);
  await audit(page, 'Save an empty farm.yaml?');
  await press(page, 'Cancel');
  expect(await fileOf(farm)).toBe(`${FARM}# more`);
  await press(page, 'Save');
  await press(page, 'Remove and save');
  await expect.poll(() => fileOf(farm)).toBe('');
});

test('a late answer from before a save does not bring the old text back', async ({ farm, page, visit }) => {
  const editor = await openAndType({ farm, page, visit }, '# more');
  const held: (() => Promise<void>)[] = [];
  await page.route('**/config/text', async (route) => {
    if (route.request().method() === 'POST') return route.continue();
    const response = await route.fetch();
    held.push(() => route.fulfill({ response }));
  });
  await farm.cli('pause');
  await expect.poll(() => held.length).toBe(1);
  await editor.press('Control+s');
  await expect(page.getByText('Saved and applied')).toBeVisible();

  await held[0]?.();
  // The page asks again only once it has dealt with the first answer, or has given up on it.
  await expect.poll(() => held.length).toBeGreaterThan(1);
  await page.keyboard.type(' still');
  await expect(editor).toContainText('# more still');
  await page.unrouteAll({ behavior: 'ignoreErrors' });
});

test('a draft that the file has caught up with does not come back', async ({ farm, page, visit }) => {
  const editor = await openAndType({ farm, page, visit }, '# more');
  await farm.write('farm.yaml', `${FARM}# more`);
  await expect(page.getByText('Unsaved', { exact: true })).toBeHidden();
  await farm.write('farm.yaml', `${FARM}# theirs`);
  await expect(editor).toContainText('# theirs');
  await expect(page.getByText('Unsaved', { exact: true })).toBeHidden();
});

test('"Keep mine" clears the error of a refused save', async ({ farm, page, visit, consoleErrors }) => {
  const editor = await openAndType({ farm, page, visit }, '# more');
  await farm.write('farm.yaml', `${FARM}# theirs`);
  await expect(page.getByRole('button', { name: 'Keep mine' })).toBeVisible();
  await editor.press('Control+s');
  const check = page.getByRole('status', { name: 'Check' });
  await expect(check).toContainText('nothing was saved');
  await consoleErrors.expectStatus(409, '/config/text');
  await press(page, 'Keep mine');
  await expect(check).toHaveText('No errors');
});

test.describe('in the dark', () => {
  test.use({ colorScheme: 'dark' });

  test('a broken file is repaired with completion, and an earlier version is restored', async ({
    farm,
    page,
    visit,
  }) => {
    await farm.start(FARM);
    await visit('/configure/general');
    await audit(page, 'Plugins');
    await farm.write('farm.yaml', FARM.replace('[here]', '[hear]'));
    await press(page, 'Fix in the editor');
    await audit(page, '1 error');

    // The editor opens with the wrong word selected.
    await expect(field(page, 'farm.yaml')).toBeFocused();
    await page.keyboard.type('x');
    await expect(page.getByRole('list', { name: 'Errors' })).toContainText('no worker "x"');
    await page.getByRole('list', { name: 'Errors' }).getByRole('button').click();
    await page.keyboard.type('he');
    await expect(page.getByRole('option', { name: /here/ })).toBeVisible();
    await page.keyboard.press('Enter');
    // Keys that are shortcuts elsewhere.
    await page.keyboard.press('End');
    await page.keyboard.type(' gb?');
    await expect(page.getByRole('status', { name: 'Check' })).toHaveText('No errors');

    await farm.write('farm.yaml', `${FARM}# theirs\n`);
    await press(page, 'Compare');
    await audit(page, '# theirs');
    await press(page, 'Close');
    await press(page, 'Keep mine');
    await field(page, 'farm.yaml').press('Control+s');
    await expect(page.getByText('Saved and applied')).toBeVisible();
    expect(await fileOf(farm)).toBe(FARM.replace('only one', 'only one gb?'));

    await page.getByRole('link', { name: 'History' }).click();
    await page.getByRole('button', { name: /Version 3/ }).click();
    await audit(page, '# theirs');
    await press(page, 'Restore');
    await page.getByRole('dialog').getByRole('button', { name: 'Restore' }).click();
    await expect(page.getByText('Restored version 3')).toBeVisible();
    expect(await fileOf(farm)).toContain('# theirs');
  });
});
