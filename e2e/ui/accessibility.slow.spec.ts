import { audit } from './audit.fixture.ts';
import { COMMIT_MESSAGE, startBusyFarm } from './busy-farm.fixture.ts';
import { press, test } from './farm.fixture.ts';

/** Each with a text that shows once it has loaded. */
const SCREENS = {
  '/': COMMIT_MESSAGE,
  '/?view=grid': COMMIT_MESSAGE,
  '/?view=recent': 'unit #1',
  '/?view=overview': '1 queued',
  '/projects': 'Other builders',
  '/repositories/widget': COMMIT_MESSAGE,
  '/repositories/widget?tab=commits': COMMIT_MESSAGE,
  '/builders': 'On here',
  '/builders/unit': '#1',
  '/builders/unit/trends': 'Pass rate',
  '/builders/unit/trends?view=table': 'Pass rate',
  '/builders/unit/builds/1': 'escapes',
  '/builders/unit/builds/1?step=test': 'not ok 1',
  '/builders/migrate/builds/1': 'migrating',
  '/buildsets/1': 'unit',
  '/changes': COMMIT_MESSAGE,
  '/changes/1': 'title.js',
  '/about': 'Prometheus metrics',
  '/queue': 'held by migrate #1',
  '/locks': 'migrate #1',
  '/schedulers': 'leap-day',
  '/reporters': 'Mail through',
  '/workers': 'this computer',
  '/workers/here': 'Tools',
  '/try': 'before you commit',
  '/settings': 'The master is running',
  '/settings/users': 'Only the owner',
  '/settings/audit': 'Force a builder',
  '/nowhere': 'There is no such page',
};

for (const colorScheme of ['light', 'dark'] as const) {
  test.describe(`in the ${colorScheme}`, () => {
    test.use({ colorScheme, contextOptions: { reducedMotion: 'reduce' } });

    test('every screen and dialog of a busy farm passes axe', async ({ farm, page, visit }) => {
      test.slow();
      await startBusyFarm(farm);
      for (const [path, text] of Object.entries(SCREENS)) {
        await visit(path);
        await audit(page, text);
      }

      await visit('/repositories/widget');
      await page.getByRole('link', { name: COMMIT_MESSAGE }).click();
      await audit(page, 'title.js');
      await visit('/builders/unit/builds/1');
      for (const [tab, text] of Object.entries({ Changes: COMMIT_MESSAGE, Properties: 'buildername' })) {
        await page.getByRole('tab', { name: tab }).click();
        await audit(page, text);
      }
      await press(page, 'Shell');
      await audit(page, 'headrace shell unit 1');
      await visit('/builders');
      await press(page, 'Custom build of unit');
      await audit(page, 'One name=value on each line');
      await visit('/builders/unit');
      await press(page, 'Badge of unit');
      await audit(page, 'Copy Markdown');
      await visit('/workers');
      await press(page, 'Add worker');
      await audit(page, 'More options');
    });

    test('a new farm and a broken one pass axe', async ({ farm, page, visit }) => {
      await farm.start();
      await visit();
      await audit(page, 'Build the sample project');
      await farm.write('farm.yaml', 'wrokers: {}\n');
      await audit(page, 'The configuration has 1 error');
    });

    test('the signed-out screen passes axe', async ({ farm, page }) => {
      await farm.start();
      await page.goto(farm.url);
      await audit(page, 'You are signed out');
    });
  });
}
