import { expect, type Page } from '@playwright/test';
import { actionsFarm } from '../../main/builds/job/uses/actions-farm.fixture.ts';
import { gate } from '../support/gate.ts';
import { audit } from './audit.fixture.ts';
import { expectResult, press, test } from './farm.fixture.ts';

const BUILD = '/builders/widget%2Fci%2Fa/builds/1';

const logOf = (page: Page) => page.getByRole('log');
const title = (page: Page, name: string) => logOf(page).getByRole('button', { name, exact: true });

test('groups fold, unless they hold an error, and open for a search or a line', async ({
  farm,
  page,
  visit,
}) => {
  const run = `echo ::group::Install; seq -f 'package %g' 20000; echo ::endgroup::
    echo ::group::Lint; echo tidy | rev; echo ::endgroup::
    echo ::group::Compile; echo '::error file=a.c,line=3::broken'; echo ::endgroup::`;
  const { a } = await (await actionsFarm(farm)).run({ a: [{ name: 'make', run }] });
  const rows = await farm.client.get(`${BUILD}/steps/make/logs/stdio/rows?groups=true&count=0`);
  expect(a.result).toBe('success');

  await visit(`${BUILD}?step=make`);
  await expect(title(page, 'Install')).toHaveAttribute('aria-expanded', 'false');
  await expect(title(page, 'Compile')).toHaveAttribute('aria-expanded', 'true');
  await audit(page, 'Error: a.c:3: broken');
  await expect(logOf(page)).not.toContainText('ydit');
  await title(page, 'Lint').click();
  await expect(logOf(page)).toContainText('ydit');

  const marked = logOf(page).locator('[aria-current]');
  const search = page.getByLabel('Search the log');
  await search.fill('package 12345');
  await expect(marked).toContainText('package 12345');
  await expect(marked).toBeInViewport();

  await press(page, 'Fold all groups');
  await expect(title(page, 'Compile')).toBeInViewport();
  await search.fill(`:${rows.groups[0].first + 1 + 777}`);
  await search.press('Enter');
  await expect(marked).toContainText('package 777');
  await expect(marked).toBeInViewport();

  await page.reload();
  await expect(marked).toContainText('package 777');
  await expect(marked).toBeInViewport();
});

test('a group that is being written is open, and stays so when it ends', async ({ farm, page, visit }) => {
  const { commit } = await actionsFarm(farm);
  const { wait, open } = gate(farm, 'go');
  const run = `echo ::group::Live; seq -f 'line %g' 500; ${wait}; echo ::endgroup::; echo tidy | rev`;
  await commit({ a: [{ name: 'make', run }] });
  await farm.force('widget');
  await farm.until(() => farm.show({ builder: 'widget/ci/a', number: 1 }).catch(() => undefined));

  await visit(`${BUILD}?step=make`);
  await expect(logOf(page).getByText('line 500', { exact: true })).toBeInViewport();
  await expect
    .poll(async () => (await farm.client.get(`${BUILD}/steps/make/logs/stdio/rows?groups=true`)).groups)
    .toHaveLength(1);
  await page.reload();
  await expect(logOf(page).getByText('line 500', { exact: true })).toBeInViewport();
  await open();
  await expectResult(page, 'success');
  await expect(logOf(page).getByText('ydit')).toBeInViewport();
  await expect(logOf(page).getByText('line 500', { exact: true })).toBeInViewport();
});

test("a job's summary is rendered without its scripts, forms and images", async ({
  farm,
  page,
  visit,
  consoleErrors,
}) => {
  const SUMMARY = `## Results :rocket:

| Suite | Tests |
| ----- | ----: |
| core  |    12 |

<details><summary>More</summary><b onclick="document.title = 'ran'" class="fixed">Inside</b></details>
<script>document.title = 'ran'</script><form><input></form>

![A badge](https://example.org/badge.svg) <a href="javascript:void 0">Script</a> [Relative](/settings)`;
  const run = 'echo "$SUMMARY" > $GITHUB_STEP_SUMMARY; echo ::notice::Cached';
  await (await actionsFarm(farm)).run({ a: [{ name: 'report', env: { SUMMARY }, run }] });

  await visit(BUILD);
  await page.getByRole('tab', { name: 'Summary' }).click();
  const summary = page.getByRole('region', { name: 'Summary of report' });
  await expect(summary.getByRole('heading')).toHaveText('Results 🚀');
  await expect(summary.getByRole('cell', { name: '12' })).toHaveAttribute('align', 'right');
  await summary.getByText('More').click();
  await audit(page, 'Inside');
  await expect(summary.getByRole('link')).toHaveText(['report', 'A badge']);
  await expect(summary.locator('script, form, input, img, [onclick], .fixed')).toHaveCount(0);
  // Chromium reports an event handler as it parses it, before it can be removed.
  consoleErrors.allow(/inline event handler/);

  await page.getByRole('tab', { name: 'Notices' }).click();
  await expect(page.getByRole('list', { name: 'Errors and warnings' })).toContainText('Cached');
});
