import { expect, type Page } from '@playwright/test';
import { parse } from 'yaml';
import type { TestFarm } from '../support/farm.ts';
import { audit } from './audit.fixture.ts';
import { FARM, field, fileOf } from './configuring.fixture.ts';
import { press, test } from './farm.fixture.ts';

test.use({ viewport: { width: 900, height: 600 }, contextOptions: { reducedMotion: 'reduce' } });

async function saved(page: Page, farm: TestFarm, name: string) {
  await press(page, 'Save');
  await expect(page.getByRole('link', { name: `Edit ${name}` })).toBeVisible();
  return parse(await fileOf(farm));
}

test('a form saves what was meant, or says at the field what is missing', async ({ farm, page, visit }) => {
  await farm.start(FARM);

  await test.step('variables and a matrix', async () => {
    await visit('/configure/builders/edit/full');
    await expect(field(page, 'Environment value 2')).toHaveValue('null');
    await press(page, 'Add to Environment');
    await field(page, 'Environment value 3').fill('null');
    await press(page, 'Save');
    await page.reload();
    const name = field(page, 'Environment name 3');
    await expect(name).toHaveAccessibleDescription(/Row 3 has no name/);
    await name.fill('V');
    await audit(page, 'Row 3 repeats the name "V"');
    await name.fill('TERM ');

    await page.getByRole('button', { name: 'More options' }).last().click();
    await press(page, 'Add to Matrix: Other axes');
    await field(page, 'Matrix: Other axes name 1').fill('include');
    await expect(page.getByText('Row 1 cannot be called "include"')).toBeVisible();
    await field(page, 'Matrix: Other axes name 1').fill('python');
    await field(page, 'Matrix: Other axes value 1').fill('3.9, 3.10\n3.11 ');
    await audit(page, 'Read as 3 values');
    expect((await saved(page, farm, 'full')).builders.full).toMatchObject({
      env: { GONE: null, TERM: null },
      matrix: { python: ['3.9', '3.10', '3.11'] },
    });
  });

  await test.step('a condition that is left empty, and a quote that is left open', async () => {
    await visit('/configure/builders/edit/full');
    await page.getByRole('button', { name: 'Step 2: two' }).click();
    const step = page.getByRole('group', { name: 'Options of step 2' });
    await field(page, 'Command').fill("echo it's");
    await step.getByRole('button', { name: 'More options' }).click();
    const condition = step.getByRole('combobox').filter({ hasText: 'Matching values' });
    await condition.selectOption('Matching values');
    await press(page, 'Save');
    await expect(field(page, 'Command')).toHaveAccessibleDescription(/A quote is not closed/);
    await expect(condition).toHaveAccessibleDescription(/Fill this in/);
    await condition.selectOption('Yes');
    await field(page, 'Command').fill(`echo "it's"`);
    const { steps } = (await saved(page, farm, 'full')).builders.full;
    expect(steps[1]).toEqual({ name: 'two', command: ['echo', "it's"] });
  });

  await test.step("a secret's variable or file", async () => {
    await visit('/configure/secrets/new');
    await field(page, 'Name').fill('token');
    await page.getByRole('radio', { name: 'Variable' }).check();
    await press(page, 'Save');
    const variable = page.getByRole('textbox', { name: 'Variable' });
    await expect(variable).toHaveAccessibleDescription(/This is needed/);
    await expect(variable).toBeFocused();
    await page.getByRole('radio', { name: 'File' }).check();
    await press(page, 'Save');
    await expect(field(page, 'File')).toHaveAccessibleDescription(/This is needed/);
    await expect(field(page, 'File')).toBeFocused();
    await page.keyboard.type('token.txt');
    expect((await saved(page, farm, 'token')).secrets).toEqual({ token: { file: 'token.txt' } });
  });
});

test("the force dialog shows a parameter's whole description, and a time span can be chosen", async ({
  farm,
  page,
  visit,
}) => {
  const description = 'Also builds the documentation, which takes a long time. '.repeat(3).trim();
  await farm.start(
    FARM.replace(
      '    env:',
      `    parameters: { docs: { type: boolean, description: "${description}" } }\n    env:`,
    ),
  );
  await visit('/builders/full');
  await page.getByRole('button', { name: /^Custom/ }).click();
  const isCut = (text: { scrollWidth: number; clientWidth: number }) => text.scrollWidth > text.clientWidth;
  expect(await page.getByRole('dialog').getByText(description).evaluate(isCut)).toBe(false);
  await field(page, 'Properties').fill('docs=true');
  await press(page, 'Force build');
  await audit(page, '"docs" has a field of its own');
  await field(page, 'Properties').clear();
  await press(page, 'Force build');
  await farm.buildWhen('full', 1);

  await visit('/?view=recent');
  const build = page.getByRole('main').getByRole('link', { name: /#1/ }).first();
  await expect(build).toBeVisible();
  await press(page, 'Choose a time span');
  await page.getByLabel('From').fill('2020-01-02T10:00');
  await page.getByLabel('Until').fill('2020-01-01T10:00');
  await press(page, 'Show');
  await audit(page, 'must end after it begins');
  await page.getByLabel('Until').fill('2020-01-03T10:00');
  await press(page, 'Show');
  await expect(build).toBeHidden();
  await press(page, 'Choose a time span');
  await expect(page.getByLabel('From')).toHaveValue('2020-01-02T10:00');
  await press(page, 'Last hour');
  await expect(build).toBeVisible();
});
