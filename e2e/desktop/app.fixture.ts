import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { _electron, type ElectronApplication, type Page } from '@playwright/test';
import { execa } from 'execa';
import { Client } from '../../main/client/client.ts';
import { findHome, readContact } from '../../main/files/home.ts';
import { offlineArguments, sandboxArguments } from '../../resources/scripts/chromium.ts';
import { ROOT, type TestFarm } from '../support/farm.ts';
import { test as base } from '../ui/farm.fixture.ts';
import { DesktopSession } from './session.fixture.ts';

const ARGUMENTS = [ROOT, '--disable-gpu', ...sandboxArguments, ...offlineArguments];
/** Playwright applies a project's `actionTimeout` only to browsers. */
const ACTION_TIMEOUT_MS = 60_000;

export interface App {
  readonly electron: ElectronApplication;
  readonly window: Page;
  /** Of the process that runs the master. */
  readonly masterPid: number;
  /** Gives the exit status. */
  readonly exited: Promise<number | null>;
  /** Unlike Playwright's `close`, it leaves the debugger attached until the app asks to be rid of it. */
  quit(): Promise<number | null>;
}

interface Fixtures {
  desktop: DesktopSession;
  /** Starts the app under Playwright's control, and points `farm.client` at its master. */
  launch: (...args: string[]) => Promise<App>;
}

export const test = base.extend<Fixtures>({
  desktop: async ({ farm }, use) => {
    const desktop = new DesktopSession(farm.folder, {
      ...farm.env,
      SHELL: '/bin/sh',
      TMPDIR: farm.folder,
      ELECTRON_RUNTIME_EXTRA: join(ROOT, 'e2e/support/electron-stand-in.cjs'),
    });
    try {
      await desktop.start();
      await use(desktop);
    } finally {
      await desktop.stop();
    }
  },

  launch: async ({ farm, desktop }, use) => {
    const launched: ChildProcess[] = [];
    await use(async (...args) => {
      // Only with no executablePath does Playwright hold the app back until it has attached.
      const electron = await _electron.launch({
        args: [...ARGUMENTS, ...args],
        env: desktop.env,
        cwd: farm.folder,
      });
      launched.push(electron.process());
      electron.context().setDefaultTimeout(ACTION_TIMEOUT_MS);
      const exited = once(electron.process(), 'exit').then(([status]) => status);
      const window = await electron.firstWindow({ timeout: 0 });
      const contact = await readContact(findHome(farm.home));
      farm.client = new Client(contact);
      async function quit(): Promise<number | null> {
        await electron.evaluate(({ app }) => void setImmediate(() => app.quit()));
        return exited;
      }
      return { electron, window, masterPid: contact.pid, exited, quit };
    });
    // Quitting has tests of its own. Playwright starts each app in its own process group.
    for (const app of launched.filter(({ exitCode, signalCode }) => exitCode === null && !signalCode)) {
      process.kill(-app.pid, 'SIGKILL');
      await once(app, 'exit');
    }
  },
});

/** Starts the app as a launcher would, with nothing attached to it. */
export function launchPlainly(farm: TestFarm, { env }: DesktopSession, ...args: string[]) {
  const executable = createRequire(import.meta.url)('electron') as string;
  return execa(executable, [...ARGUMENTS, ...args], {
    env,
    extendEnv: false,
    cwd: farm.folder,
    reject: false,
  });
}

/** Gives a function that says which icon the tray has got last. No tray exists that could be asked. */
export async function watchTray({ electron }: App): Promise<() => Promise<string | undefined>> {
  const seen = await electron.evaluateHandle(({ Tray }) => {
    const images: string[] = [];
    const { setImage } = Tray.prototype;
    Tray.prototype.setImage = function (image) {
      setImage.call(this, image);
      images.push(image as string);
    };
    return images;
  });
  return () => seen.evaluate((images) => images.at(-1)?.replace(/^.*\/|\.png$/g, ''));
}

/** As its close button would. Playwright's own `close` takes the page away from under the window. */
export function closeWindow(electron: ElectronApplication): Promise<void> {
  return electron.evaluate(({ BrowserWindow }) => {
    const [window] = BrowserWindow.getAllWindows();
    return new Promise<void>((resolve) => window.once('closed', () => resolve()).close());
  });
}

/** Chooses an item of the application's menu. */
export function chooseMenuItem(electron: ElectronApplication, id: string): Promise<void> {
  return electron.evaluate(
    ({ Menu }, item) => void Menu.getApplicationMenu().getMenuItemById(item).click(),
    id,
  );
}

/** A farm.yaml with one builder, `job`, on the local worker. */
export function farmThatRuns(command: string, ...moreSteps: object[]): string {
  const builders = { job: { workers: ['here'], steps: [{ command }, ...moreSteps] } };
  return JSON.stringify({ workers: { here: { type: 'local' } }, builders });
}
