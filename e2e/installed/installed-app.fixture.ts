import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chromium, expect, type Page } from '@playwright/test';
import { execa } from 'execa';
import { Client } from '../../main/client/client.ts';
import { findHome, readContact } from '../../main/files/home.ts';
import { offlineArguments, sandboxArguments } from '../../resources/scripts/chromium.ts';
import { test as base } from '../desktop/worker.fixture.ts';
import { commandEnv, EXECUTABLE } from './deb.fixture.ts';

const ARGUMENTS = ['--remote-debugging-port=0', '--disable-gpu', ...sandboxArguments, ...offlineArguments];

interface Fixtures {
  /** Starts the installed app as a launcher would, and points `farm.client` at its master. */
  openApp: () => Promise<{ window: Page; quit: () => Promise<void> }>;
  /** Runs the command that the package has put on the PATH, and gives its output. */
  headrace: (...args: string[]) => Promise<string>;
}

/** Playwright cannot hold a packed app back, and may miss a window that opens while it attaches. */
async function attachOnceOpen(appOutput: () => string): Promise<Page> {
  await expect.poll(appOutput).toMatch(/DevTools listening on ws:.*\n/);
  const [, address] = /DevTools listening on ws:\/\/([^/]+)/.exec(appOutput());
  const targets = async () => (await fetch(`http://${address}/json/list`)).json();
  await expect
    .poll(targets)
    .toContainEqual(expect.objectContaining({ title: expect.stringMatching(/Headrace/) }));
  const browser = await chromium.connectOverCDP(`http://${address}`, { noDefaults: true, timeout: 0 });
  const [window] = browser.contexts()[0].pages();
  window.setDefaultTimeout(60_000);
  return window;
}

export const test = base.extend<Fixtures>({
  openApp: async ({ farm, desktop }, use) => {
    const quits: (() => Promise<void>)[] = [];
    await use(async () => {
      const app = spawn(EXECUTABLE, ARGUMENTS, {
        env: desktop.env,
        cwd: farm.folder,
        stdio: ['ignore', 'ignore', 'pipe'],
      });
      const exited = once(app, 'exit');
      async function quit(): Promise<void> {
        app.kill();
        await exited;
      }
      quits.push(quit);
      let output = '';
      app.stderr.on('data', (data) => (output += data));
      const window = await attachOnceOpen(() => output);
      farm.client = new Client(await readContact(findHome(farm.home)));
      return { window, quit };
    });
    for (const quit of quits) await quit();
  },

  headrace: async ({ farm, desktop }, use) => {
    const env = { ...desktop.env, ...commandEnv, PATH: '/usr/bin:/bin' };
    const inFarm = execa({ env, extendEnv: false, cwd: farm.folder, stdin: 'ignore' });
    await use(async (...args) => (await inFarm`headrace ${args}`).stdout);
  },
});
