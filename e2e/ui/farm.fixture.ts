import { test as base, expect, type Page } from '@playwright/test';
import { TestFarm } from '../support/farm.ts';
import { ConsoleErrors } from './console.fixture.ts';

interface Fixtures {
  /** Its master is not started yet. */
  farm: TestFarm;
  consoleErrors: ConsoleErrors;
  /** Signs the page in, and leads it to a screen. */
  visit: (path?: string) => Promise<void>;
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  farm: async ({}, use) => {
    const farm = await TestFarm.create();
    await use(farm);
    await farm.dispose();
  },

  // It names the farm so that it ends first: a page complains when its master goes.
  consoleErrors: async ({ page, farm }, use) => {
    const errors = new ConsoleErrors(page);
    await use(errors);
    expect(errors.unexpected, `errors in the console of ${farm.url}`).toEqual([]);
  },

  visit: async ({ page, farm, consoleErrors }, use) => {
    await use(async (path = '/') => {
      await page.goto(await signInLink(farm, path));
      expect(consoleErrors.unexpected).toEqual([]);
    });
  },
});

export async function signInLink(farm: TestFarm, path: string): Promise<string> {
  return (await farm.client.post<{ url: string }>('/sign-in-links', { path })).url;
}

export async function goTo(page: Page, screen: string): Promise<void> {
  await page.getByRole('navigation', { name: 'Screens' }).getByRole('link', { name: screen }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(screen);
}

export function press(page: Page, name: string | RegExp): Promise<void> {
  return page.getByRole('button', { name, exact: true }).click();
}

/** On the page of a build. */
export function expectResult(page: Page, result: string): Promise<void> {
  return expect(page.getByRole('status', { name: 'Result' })).toHaveText(result);
}
