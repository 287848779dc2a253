import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TestRepository } from '../support/git-repository.ts';
import { audit } from './audit.fixture.ts';
import { press, test } from './farm.fixture.ts';

const FARM = `workers: { here: { type: local } }
repositories: { widget: { type: git, url: ../widget, pipeline: { files: '.github/workflows/*' } } }`;

const CI = `on: push
jobs:
  linux: { runs-on: ubuntu-latest, steps: [{ run: 'true' }] }
  windows: { runs-on: windows-latest, steps: [{ run: 'true' }] }
  package: { needs: [linux, windows], runs-on: ubuntu-latest, steps: [{ run: 'true' }] }`;

const DEPLOY = `on:
  workflow_dispatch:
    inputs:
      target: { type: choice, options: [staging, production] }
      dry: { type: boolean, default: true }
jobs:
  check: { runs-on: ubuntu-latest, steps: [{ run: 'true' }] }
  ship: { runs-on: ubuntu-latest, steps: [{ run: 'test "\${{ inputs.target }} \${{ inputs.dry }}" = "production false"' }] }`;

test('each screen says which jobs are not run here, and why', async ({ farm, page, visit }) => {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({ '.github/workflows/ci.yml': CI });
  await farm.start(FARM);
  await farm.until(async () => (await farm.list('/builders')).length > 0);
  const { buildset } = await farm.client.post('/builders/widget/force', {});
  await farm.finished(buildset);
  const reasons = /ci\/windows.*the label "windows".*ci\/package.*it needs widget\/ci\/windows/;

  await visit(`/buildsets/${buildset}`);
  await expect(page.getByRole('region', { name: 'Not run here' })).toContainText(reasons);
  await audit(page, 'Not run here');

  await visit('/projects');
  await page.getByRole('link', { name: '2 jobs not run here' }).click();
  await expect(page.getByRole('status', { name: 'Status' })).toContainText('passed');
  await expect(page.getByRole('region', { name: 'Not run here' })).toContainText(reasons);

  await page.getByRole('link', { name: 'widget/ci/windows', exact: true }).click();
  await audit(page, 'This job is not run here');
  await expect(page.getByText('offline')).toHaveCount(0);
});

test("Force asks for a workflow's inputs, and runs the whole workflow", async ({ farm, page, visit }) => {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({ '.github/workflows/deploy.yml': DEPLOY });
  await farm.start(FARM);
  await farm.until(async () => (await farm.list('/builders')).length > 0);
  await visit('/builders/widget%2Fdeploy%2Fcheck');
  await press(page, 'Force widget/deploy/check');
  await page.getByLabel('target').selectOption('production');
  await page.getByRole('checkbox', { name: 'dry' }).uncheck();
  await page.getByRole('checkbox', { name: /^The whole workflow/ }).check();
  await audit(page, 'Inputs');
  await press(page, 'Force build');
  expect((await farm.buildWhen('widget/deploy/ship', 1)).result).toBe('success');
});
