import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TestRepository } from '../support/git-repository.ts';
import { field } from './configuring.fixture.ts';
import { expectResult, press, test } from './farm.fixture.ts';

test('the proposed tools are shown, and are added as they were edited', async ({ farm, page, visit }) => {
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  const scripts = { test: 'echo tested' };
  await repository.commit({
    'package.json': JSON.stringify({ scripts, engines: { node: '>=99' } }),
    '.npmrc': 'offline=true\naudit=false\nupdate-notifier=false\n',
  });
  await farm.start();
  await visit();
  await field(page, 'Folder or repository URL').fill(repository.folder);
  await press(page, 'Continue');

  const version = page.getByRole('group', { name: 'Tools' }).getByRole('textbox').last();
  await expect(version).toHaveValue('>=99');
  await version.fill('>=18');
  await press(page, 'Add and build');
  await expectResult(page, 'success');
  expect(await readFile(join(farm.home, 'farm.yaml'), 'utf8')).toMatch(/node: ['"]>=18/);
});
