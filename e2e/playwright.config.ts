import { defineConfig } from '@playwright/test';
import { systemChromium } from '../resources/scripts/chromium.ts';

// Playwright forces colour on its workers, and Node warns of each process that is told both.
delete process.env.NO_COLOR;
// No test may download Node from the real mirror.
process.env.HEADRACE_NODE_MIRROR = 'off';
process.env.HEADRACE_MICROMAMBA_MIRROR = 'off';

const SLOW = '*.slow.spec.ts';
const inChromium = {
  launchOptions: systemChromium,
  actionTimeout: 60_000,
  screenshot: 'only-on-failure',
} as const;

export default defineConfig({
  testMatch: '*.spec.ts',
  outputDir: '../test-results/playwright',
  // Generous, since tests wait for events and only a hang reaches the limit.
  timeout: 180_000,
  expect: { timeout: 60_000 },
  workers: 2,
  fullyParallel: true,
  forbidOnly: true,
  reporter: 'list',
  projects: [
    { name: 'ui', testDir: 'ui', testIgnore: SLOW, use: inChromium },
    { name: 'slow-ui', testDir: 'ui', testMatch: SLOW, use: inChromium },
    { name: 'desktop', testDir: 'desktop' },
    { name: 'install', testDir: 'installed', testMatch: '*.setup.ts', teardown: 'remove' },
    // One at a time, since a test removes the app for a while.
    { name: 'installed', testDir: 'installed', dependencies: ['install'], workers: 1 },
    { name: 'remove', testDir: 'installed', testMatch: '*.teardown.ts' },
  ],
});
