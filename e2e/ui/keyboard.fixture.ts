import { expect, type Locator, type Page } from '@playwright/test';

/** Opens the palette and types. */
export async function typeInPalette(page: Page, typed: string): Promise<void> {
  await page.keyboard.press('ControlOrMeta+k');
  await expect(page.getByRole('combobox', { name: 'Go to or do' })).toBeFocused();
  await page.keyboard.type(typed);
}

/** Types in the palette, expects an entry to come first, and chooses it. */
export async function choose(page: Page, typed: string, entry: string): Promise<void> {
  await typeInPalette(page, typed);
  await expect(
    page.getByRole('dialog').getByRole('listbox').getByRole('option', { selected: true }),
  ).toContainText(entry);
  await page.keyboard.press('Enter');
}

/** Presses Tab until a control has the focus, and fails if that takes more presses than `most`. */
export async function tabTo(control: Locator, most: number): Promise<void> {
  await expect(control).toBeVisible();
  const hasFocus = () => control.evaluate((element) => element.matches(':focus'));
  for (let presses = 0; presses < most && !(await hasFocus()); presses++)
    await control.page().keyboard.press('Tab');
  expect(await hasFocus(), `${String(control)} is within ${most} presses of Tab`).toBe(true);
}

/** Expects a screen whose title has the focus. */
export function expectArrival(page: Page, title: string | RegExp): Promise<void> {
  return expect(page.getByRole('heading', { level: 1, name: title, exact: true })).toBeFocused();
}
