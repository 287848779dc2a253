import { expect } from '@playwright/test';
import { audit } from './audit.fixture.ts';
import { fileOf } from './configuring.fixture.ts';
import { press, test } from './farm.fixture.ts';

const FARM = `workers:
  here: { type: local }
builders:
  full:
    workers: [here]
    steps:
      - { type: test, command: make check }
      - { name: deploy, command: ./deploy.sh, sideEffects: true }
`;
const WARNING = '"deploy" has side effects, and runs even if "test" fails.';

test.use({ viewport: { width: 900, height: 600 }, contextOptions: { reducedMotion: 'reduce' } });

test('a deployment that can follow a failure is warned of, and can still be saved', async ({
  farm,
  page,
  visit,
}) => {
  await farm.start(FARM);
  const { exitCode, stderr } = await farm.cli('checkconfig');
  expect([exitCode, stderr]).toEqual([
    0,
    expect.stringContaining(`farm.yaml:8:9  builders.full.steps[1]: ${WARNING}`),
  ]);

  await visit('/configure/yaml');
  await expect(page.getByRole('status', { name: 'Check' })).toHaveText('No errors, 1 warning');
  await page.getByRole('list', { name: 'Warnings' }).getByText(WARNING).click();
  await page.keyboard.press('Control+End');
  await page.keyboard.type('# known');
  await audit(page, WARNING);
  await press(page, 'Save');
  await expect.poll(() => fileOf(farm)).toContain('# known');

  await visit('/configure/builders/edit/full');
  const deploy = page
    .getByRole('list', { name: 'Steps' })
    .getByRole('listitem')
    .filter({ hasText: './deploy.sh' });
  await expect(deploy).toContainText(WARNING);
  await audit(page, WARNING);
  await press(page, 'Move deploy up');
  await expect(deploy).not.toContainText(WARNING);
});
