import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { press, test } from './farm.fixture.ts';

const FARM = `
workers: { here: { type: local } }
builders:
  pack: { workers: here, steps: [{ command: 'echo made >out' }, { type: upload, src: out }] }
`;

test('the window tells of a lost artifact, an empty farm.yaml and a deleted database', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(FARM);
  await farm.build('pack');
  await rm(join(farm.home, 'artifact-store/1'), { recursive: true });
  await visit('/builders/pack/builds/1?tab=artifacts');
  await expect(page.getByRole('table', { name: 'Artifacts' })).toContainText('Missing');

  await farm.write('farm.yaml', '');
  await expect(page.getByRole('alert')).toContainText('farm.yaml is empty.');
  await press(page, 'Apply now');
  await press(page, 'Remove everything');
  await expect(page.getByRole('alert')).toHaveCount(0);

  await rm(join(farm.home, 'headrace.db'));
  await expect(page.getByRole('alert')).toContainText(/The farm has stopped\..*headrace restore --replace/);
});
