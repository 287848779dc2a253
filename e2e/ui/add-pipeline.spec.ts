import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TestRepository } from '../support/git-repository.ts';
import { audit } from './audit.fixture.ts';
import { field, fileOf } from './configuring.fixture.ts';
import { expectResult, press, test } from './farm.fixture.ts';

const FILE = `builders:
  lint:
    steps: [echo linted]
  release:
    needs: lint
    when: { tags: 'v*' }
    steps: ['echo %(secret:npm)s']
`;

test('a project is added by its pipeline, whose builder shows its definition, and an edit of it is tried', async ({
  farm,
  page,
  visit,
}) => {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  const revision = await origin.commit({ '.headrace.yaml': FILE });
  await farm.start();
  await visit();
  await page.getByLabel('Folder or repository URL').fill(origin.folder);
  await press(page, 'Continue');
  await expect(page.getByRole('region', { name: 'Graph' })).toContainText('it runs only on the tags v*');
  await audit(page, 'A command on a local worker can read all your files');
  await page.getByRole('checkbox', { name: /^npm on the tags v\*, for release/ }).check();
  await press(page, 'Add and build');
  await expectResult(page, 'success');
  expect(await fileOf(farm)).toMatch(/secrets:\s+npm:\s+tags: \[v\*\]/);

  await visit('/builders/widget%2Flint');
  const definition = page.getByRole('region', { name: 'Definition' });
  await expect(definition).toContainText('steps: [echo linted]');
  await expect(definition).toContainText(revision.slice(0, 7));
  await audit(page, '.headrace.yaml:2');

  const file = join(origin.folder, '.headrace.yaml');
  await writeFile(file, `${FILE}  fresh: { step: ls }\n`);
  await visit('/try');
  await page.getByLabel('Working folder').fill(origin.folder);
  await press(page, 'Show changes');
  await expect(page.getByRole('list', { name: 'Pipeline errors' })).toContainText('Did you mean "steps"?');
  await writeFile(file, `${FILE}  fresh: { steps: [ls] }\n`);
  await press(page, 'Read it again');
  await expect(page.getByRole('checkbox', { name: 'widget/fresh' })).toBeChecked();
  await expect(page.getByRole('checkbox', { name: 'widget/release' })).not.toBeChecked();
  await audit(page, 'it runs only on the tags v*');
  await press(page, 'Start the try');
  expect((await farm.buildWhen('widget/fresh', 1)).result).toBe('success');
});

test("a project's workflows are shown with what cannot work, and a job with sudo runs once it is ticked", async ({
  farm,
  page,
  visit,
}) => {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({
    Makefile: 'all:',
    '.github/workflows/ci.yml': `on: push
jobs:
  system: { runs-on: ubuntu-latest, steps: [{ run: echo sudo make install }] }
  publish: { runs-on: ubuntu-latest, permissions: { id-token: write }, steps: [{ run: 'true' }] }`,
  });
  await farm.start();
  await visit();
  await page.getByLabel('Folder or repository URL').fill(origin.folder);
  await press(page, 'Continue');
  await expect(page.getByRole('list', { name: 'What cannot work here' })).toContainText(/ci\.yml:4.*OIDC/);
  await page.getByRole('radio', { name: 'Proposed steps' }).check();
  await expect(page.getByRole('heading', { name: 'Make project' })).toBeVisible();
  await page.getByRole('radio', { name: 'GitHub workflows' }).check();
  await audit(page, 'A push to main runs 0 of 2');
  await page.getByRole('checkbox', { name: /^ci\/system/ }).check();
  await expect(page.getByText('A push to main runs 1 of 2')).toBeVisible();
  await press(page, 'Add and build');
  expect((await farm.buildWhen('widget/ci/system', 1)).result).toBe('success');
  expect(await fileOf(farm)).toContain('allow: [ci/system]');
});

test('the proposed steps can be kept in the repository', async ({ farm, page, visit }) => {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({ Makefile: 'all:\n\techo built\n' });
  await farm.start();
  await visit();
  await page.getByLabel('Folder or repository URL').fill(origin.folder);
  await press(page, 'Continue');
  await page.getByRole('checkbox', { name: /^Keep the steps in the repository/ }).check();
  await press(page, 'Add and build');
  expect((await farm.buildWhen('widget/build', 1)).result).toBe('success');
  expect(await readFile(join(origin.folder, '.headrace.yaml'), 'utf8')).toContain('command: [make]');
});

test("the builder's form keeps a command alone, and edits a matrix's exclude", async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(`strict: true
workers: { here: { type: local } }
builders:
  lint: { workers: here, steps: [ls] }
  test:
    workers: here
    matrix:
      n: [1, 2]
    steps:
      - make # all
`);
  await visit('/configure/builders/edit/test');
  await expect(page.getByRole('group', { name: 'Needs' }).getByRole('checkbox')).toHaveAccessibleName('lint');
  await press(page, 'Add to Matrix: Exclude');
  await press(page, 'Add to Matrix: Exclude 1');
  await field(page, 'Matrix: Exclude 1 name 1').fill('n');
  await field(page, 'Matrix: Exclude 1 value 1').fill('2');
  await press(page, 'Step 1: shell');
  await field(page, 'Command').fill('make check');
  await press(page, 'Save');
  await expect.poll(() => fileOf(farm)).toContain('- make check # all');
  expect((await farm.list<{ name: string }>('/builders')).map(({ name }) => name)).toEqual([
    'lint',
    'test-1',
  ]);
});
