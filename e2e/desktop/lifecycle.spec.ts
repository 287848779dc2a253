import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { findHome, readContact } from '../../main/files/home.ts';
import { processesUnder } from '../support/processes.ts';
import { expectResult, goTo } from '../ui/farm.fixture.ts';
import { chooseMenuItem, closeWindow, farmThatRuns, launchPlainly, test, watchTray } from './app.fixture.ts';

function filesOpenIn(pid: number): string[] {
  try {
    return readdirSync(`/proc/${pid}/fd`).map((descriptor) => readlinkSync(`/proc/${pid}/fd/${descriptor}`));
  } catch {
    // It has just ended, as `sleep` keeps doing.
    return [];
  }
}

test('with no tray, a second launch brings the closed window back, on the same master', async ({
  farm,
  desktop,
  launch,
}) => {
  await farm.write('farm.yaml', farmThatRuns('true'));
  const { electron, masterPid } = await launch();
  await closeWindow(electron);
  expect(await farm.build('job')).toMatchObject({ result: 'success' });

  const reopened = electron.waitForEvent('window', { timeout: 0 });
  expect(await launchPlainly(farm, desktop)).toMatchObject({ exitCode: 0 });
  await expect((await reopened).getByRole('link', { name: 'job #1, success' }).first()).toBeVisible();

  expect(await launchPlainly(farm, desktop)).toMatchObject({ exitCode: 0 });
  expect(electron.windows()).toHaveLength(1);
  expect(await readContact(findHome(farm.home))).toMatchObject({ pid: masterPid });
});

test('a notification opens its build after the window has closed and garbage is collected', async ({
  farm,
  desktop,
  launch,
}) => {
  await farm.write('farm.yaml', farmThatRuns('false'));
  const { electron } = await launch('--js-flags=--expose-gc');
  await closeWindow(electron);
  await farm.build('job');
  await expect.poll(() => desktop.shownNotifications()).toBe(1);
  await electron.evaluate(() => globalThis.gc());

  const reopened = electron.waitForEvent('window', { timeout: 0 });
  await desktop.clickNotification();
  await expectResult(await reopened, 'failure');
});

test('the app attaches to a headless master, follows its restart, and leaves it running', async ({
  farm,
  launch,
}) => {
  await farm.start(farmThatRuns('true'));
  const app = await launch();
  const trayIcon = await watchTray(app);
  expect(app.masterPid).toBe(farm.master.pid);
  await goTo(app.window, 'Builders');
  await farm.build('job');
  await expect.poll(trayIcon).toBe('passing');

  await farm.stop();
  await expect.poll(trayIcon).toBe('offline');
  await farm.start();
  await expect(app.window).toHaveURL(`${farm.url}/builders`);
  await expect.poll(trayIcon).toBe('passing');

  await app.quit();
  expect(await farm.build('job')).toMatchObject({ number: 2, result: 'success' });
});

test('a build runs on while the app is closed, and holds none of its files', async ({ farm, launch }) => {
  const gate = join(farm.folder, 'gate');
  await farm.write(
    'farm.yaml',
    farmThatRuns(`echo begun; until [ -e ${gate} ]; do sleep 0.05; done; echo ok`),
  );
  const build = { builder: 'job', number: 1 };
  const app = await launch();
  await farm.force('job');
  await expect.poll(() => farm.text(build, 'shell').catch(() => '')).toBe('begun\n');

  expect(await app.quit()).toBe(0);
  expect(existsSync(findHome(farm.home).contact)).toBe(false);
  const held = processesUnder(farm.home).flatMap(({ pid }) => filesOpenIn(pid));
  expect(held.filter((file) => file.includes('/profiles/'))).toEqual([]);
  await writeFile(gate, '');

  await launch();
  expect(await farm.buildWhen('job', 1)).toMatchObject({ result: 'success' });
  expect(await farm.text(build, 'shell')).toBe('begun\nok\n');
});

test('--home names the farm, an internal error is only logged, and "headrace stop" quits the app', async ({
  farm,
  desktop,
  launch,
}) => {
  desktop.env.HEADRACE_HOME = join(farm.folder, 'overruled');
  const { electron, exited } = await launch('--home', farm.home);
  expect(await electron.evaluate(({ app }) => app.getPath('userData'))).not.toContain(farm.home);

  await electron.evaluate(() => {
    setTimeout(() => {
      throw new Error('a stray timer');
    });
    void Promise.reject(new Error('a stray promise'));
  });
  const log = () => readFile(findHome(farm.home).log, 'utf8');
  for (const error of ['a stray timer', 'a stray promise']) await expect.poll(log).toContain(error);

  expect(await farm.cli('stop')).toMatchObject({ exitCode: 0 });
  expect(await exited).toBe(0);
  expect(await readdir(farm.folder)).not.toContain('overruled');
});

test('a signal, such as that of Ctrl-C, shuts the master down in order', async ({ farm, desktop }) => {
  await farm.write('farm.yaml', farmThatRuns('true'));
  const app = launchPlainly(farm, desktop);
  const findWindow = () => desktop.run('xdotool', 'search', '--name', 'Waterfall').catch(() => '');
  await expect.poll(findWindow).not.toBe('');
  expect(await farm.cli('force', 'job', '--wait')).toMatchObject({ exitCode: 0 });

  process.kill(app.pid, 'SIGINT');
  expect(await app).toMatchObject({ exitCode: 0 });
  expect(existsSync(findHome(farm.home).contact)).toBe(false);
});

test('from a launcher, builds get the PATH of the login shell, and need no Node', async ({
  farm,
  desktop,
  launch,
}) => {
  await mkdir(join(farm.folder, 'tools'));
  await writeFile(join(farm.folder, 'tools/greet'), '#!/bin/sh\necho "hi$ELECTRON_RUN_AS_NODE"', {
    mode: 0o755,
  });
  await writeFile(join(farm.folder, '.profile'), 'echo welcome; PATH=$HOME/tools:$PATH');
  await farm.write('farm.yaml', farmThatRuns('greet'));
  desktop.env.PATH = '/usr/bin:/bin';
  await launch();
  expect(await farm.text(await farm.build('job'), 'shell')).toBe('hi\n');
});

test('a master that cannot start is explained in a dialog', async ({ farm, desktop }) => {
  await farm.write(
    'headrace.db',
    'This is not a database, though it is long enough to have the header of one.',
  );
  const app = launchPlainly(farm, desktop);
  const findDialog = () =>
    desktop.run('xdotool', 'search', '--onlyvisible', '--name', 'Headrace cannot start');
  await expect.poll(() => findDialog().catch(() => '')).not.toBe('');
  await desktop.run('xdotool', 'windowfocus', '--sync', await findDialog(), 'key', 'Return');
  expect(await app).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('not a database') });
});

test('Quit says what will run on, and can be cancelled', async ({ farm, launch }) => {
  await farm.write('farm.yaml', farmThatRuns('echo begun; sleep 600'));
  const { electron, exited } = await launch();
  await farm.force('job');
  await expect.poll(() => farm.text({ builder: 'job', number: 1 }, 'shell').catch(() => '')).toBe('begun\n');
  const asked = await electron.evaluateHandle(({ dialog }) => {
    const details: string[] = [];
    // Cancel the first time, and Quit the second.
    dialog.showMessageBox = async (_window, { detail }) => ({ response: details.push(detail) === 1 ? 1 : 0 });
    return details;
  });

  await chooseMenuItem(electron, 'quit');
  await expect
    .poll(() => asked.jsonValue())
    .toEqual([expect.stringMatching(/^job #1\n\nEach worker finishes/)]);
  expect(await farm.show({ builder: 'job', number: 1 })).toMatchObject({ result: null });
  await chooseMenuItem(electron, 'quit');
  expect(await exited).toBe(0);
});

test('a file named like an Electron archive is uploaded exactly, and can be removed', async ({
  farm,
  launch,
}) => {
  const upload = { type: 'upload', src: 'out.asar' };
  await farm.write('farm.yaml', farmThatRuns('printf plain >out.asar', upload, { command: 'rm out.asar' }));
  await launch();
  expect(await farm.build('job')).toMatchObject({ result: 'success' });
  expect(String(await farm.bytes('/builders/job/builds/1/artifacts/out.asar'))).toBe('plain');
});
