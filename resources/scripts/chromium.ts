import type { LaunchOptions } from '@playwright/test';
import { findProgram } from './programs.ts';

const isRoot = process.getuid?.() === 0;

/** Chromium, and so Electron, refuses to run its sandbox as root. */
export const sandboxArguments = isRoot ? ['--no-sandbox'] : [];

/** With these flags, Chromium can reach no host but loopback. */
export const offlineArguments = [
  '--disable-background-networking',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

/** The system's own browser, so that Playwright need not download one. */
export const systemChromium: LaunchOptions = {
  executablePath: findProgram('chromium-headless-shell'),
  chromiumSandbox: !isRoot,
  args: offlineArguments,
};
