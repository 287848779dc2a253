import { expect } from '@playwright/test';
import { press, test } from './farm.fixture.ts';
import { startLongNames } from './long-names.fixture.ts';

test.use({ viewport: { width: 900, height: 600 } });

/** Runs in the page. A log, a diff or a chart may scroll sideways in its own box, but nothing that holds it may. */
function findOverflows(): string[] {
  const frames =
    'html, aside, nav, main, main > header, main > header > *, main > header + div, dialog[open]';
  const wide = [...document.querySelectorAll(frames)].filter((box) => box.scrollWidth > box.clientWidth + 4);
  const title = document.querySelector('h1');
  const isSqueezed = !title || title.clientWidth < Math.min(100, 4 * title.textContent.length);
  return [
    ...wide.map((box) => box.outerHTML.slice(0, 120)),
    ...(isSqueezed ? ['The title has no room.'] : []),
  ];
}

test('no screen or dialog scrolls sideways in the smallest window, with long names', async ({
  farm,
  page,
  visit,
}) => {
  const stops = await startLongNames(farm);
  await visit();
  await expect(page.getByRole('link', { name: 'Settings' })).toBeInViewport({ ratio: 1 });
  for (const { path, enter, press: button, shows } of stops) {
    // The router follows this, which is much quicker than loading the page again.
    await page.evaluate((address) => history.pushState(null, '', address), path);
    if (enter) {
      // The Try and Add project screens remember what was typed.
      await page.evaluate(() => sessionStorage.clear());
      await page.reload();
      await page.getByLabel(enter[0]).fill(enter[1]);
      await page.keyboard.press('Enter');
    }
    if (button) await press(page, button);
    await expect(
      page.locator('main, dialog').getByText(shows).filter({ visible: true }).first(),
    ).toBeVisible();
    expect.soft(await page.evaluate(findOverflows), `${path} showing "${shows}"`).toEqual([]);
    if (button) await page.keyboard.press('Escape');
  }
});
