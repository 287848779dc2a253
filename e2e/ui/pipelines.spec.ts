import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TestRepository } from '../support/git-repository.ts';
import { audit } from './audit.fixture.ts';
import { expectResult, press, test } from './farm.fixture.ts';

const farmYaml = (pipeline: string): string => `
workers: { here: { type: local } }
secrets: { npm: { command: echo npm-value } }
repositories: { widget: { type: git, url: ../widget, pollInterval: 0, pipeline: ${pipeline} } }
builders: { red: { workers: here, steps: [exit 1] } }`;

const FILE = `builders:
  lint:
    steps: [echo linted]
  release:
    needs: lint
    when: { tags: 'v*' }
    steps:
      - { command: echo published, env: { TOKEN: '%(secret:npm)s' } }
`;

test("a commit's page shows the errors of its pipeline, and builds it once they are gone", async ({
  farm,
  page,
  visit,
}) => {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  const revision = await origin.commit({ '.headrace.yaml': FILE }, { message: 'Release 1' });
  await farm.start(farmYaml('true'));
  await farm.client.post('/repositories/widget/poll');
  await origin.git('tag', 'v1');
  await farm.client.post('/repositories/widget/poll');

  await visit(`/repositories/widget/commits/${revision}`);
  const errors = page.getByRole('list', { name: 'Pipeline errors' });
  await expect(errors).toContainText('.headrace.yaml:8:50');
  await expect(errors).toContainText('Add "npm: { tags: [v1] }" to repositories.widget.pipeline.secrets');
  await expect(page.getByRole('status', { name: 'Status' })).toHaveText('failed');
  await audit(page, 'Errors in its pipeline');

  await farm.reconfigure(farmYaml("{ secrets: { npm: { tags: 'v*' } } }"));
  await press(page, 'Build again');
  await expect(page.getByRole('status', { name: 'Status' })).toHaveText('passed');
  await expect(errors).toBeHidden();
  await expect(page.getByRole('link', { name: /^widget\/release, success/ })).toHaveText(/^release/);

  await page
    .getByRole('table', { name: 'Builds' })
    .getByRole('link', { name: /lint #1/ })
    .click();
  await expectResult(page, 'success');
  await page.reload();
  await expect(page.getByRole('heading', { level: 1 })).toContainText('#1');
  await page.goto(`${farm.url}/builders/widget%2Flint`);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('widget/lint');

  await origin.commit({ '.headrace.yaml': FILE.replace('steps', 'stesp') });
  await farm.client.post('/repositories/widget/poll');
  await page.goto(`${farm.url}/repositories/widget`);
  await expect(page.getByText('.headrace.yaml:2:3: "steps" is missing.')).toBeVisible();
  await expect(page.getByText('1 pipeline with errors')).toBeVisible();
  await expect(page.getByRole('table', { name: 'Branches' })).toContainText('errors in its pipeline');

  const facts = page.getByRole('status', { name: 'State of the farm' }).getByRole('paragraph');
  await farm.build('red');
  await expect(facts).toHaveText(['1 pipeline with errors', '1 builder failing']);
  await farm.client.post('/farm/pause');
  await expect(facts).toHaveText(['The farm is paused', '1 pipeline with errors', '1 builder failing']);
});
