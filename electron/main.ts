import { mkdirSync } from 'node:fs';
import { app, dialog, powerMonitor, powerSaveBlocker, session } from 'electron';
import { messageOf } from '../main/errors/user-error.ts';
import { findHome, type Home } from '../main/files/home.ts';
import { installationAt } from '../main/files/installation.ts';
import { setSystemProxy } from '../main/network/proxy.ts';
import { Desktop } from './desktop.ts';
import { homeArgument, profileFolder } from './launch.ts';
import { keepAwake } from './master/keep-awake.ts';
import { MasterLink } from './master/master-link.ts';
import { leaveAppImage } from './platform/appimage.linux.ts';
import { systemKeychain } from './platform/keychain.ts';
import { startsHidden } from './platform/system.ts';
import { linkArgument, screenOfLink } from './window/links.ts';

async function run(home: Home): Promise<void> {
  const installation = installationAt(app.getAppPath());
  const master = new MasterLink({ home, installation, keychain: systemKeychain }, () => app.quit());
  const quitting = new AbortController();
  setSystemProxy((url) => app.whenReady().then(() => session.defaultSession.resolveProxy(url)));

  // A plugin's stray promise or timer must not take the farm down, nor stall it behind Electron's dialog.
  process.on('uncaughtException', (error) => master.report(error));
  process.on('unhandledRejection', (error) => master.report(error));
  // With no listener, closing the window would quit.
  app.on('window-all-closed', () => undefined);
  app.on('will-quit', (event) => {
    event.preventDefault();
    quitting.abort();
    void master.close().finally(() => app.exit());
  });

  // The link that starts the app arrives before it is ready, and so may a second launch.
  const started = Promise.withResolvers<Desktop>();
  const open = (link?: string): void => {
    void started.promise.then(({ actions }) => actions.open(screenOfLink(link)));
  };
  app.on('open-url', (_event, link) => open(link));
  app.on('second-instance', (_event, args) => open(linkArgument(args)));

  await Promise.all([master.reach(), app.whenReady()]);
  powerMonitor.on('resume', () => master.probe());
  void keepAwake(master, powerSaveBlocker, quitting.signal);
  // Electron would quit by itself, but execa's handlers replace its own, and end the process at once.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => app.quit());

  const desktop = new Desktop(home, master, quitting.signal);
  await desktop.start();
  app.on('activate', () => open());
  if (!startsHidden()) desktop.actions.open(screenOfLink(linkArgument(process.argv)));
  started.resolve(desktop);
}

async function showStartError(error: unknown): Promise<void> {
  const [message, detail] = ['Headrace cannot start', messageOf(error)];
  console.error(`${message}. ${detail}`);
  await app.whenReady();
  await dialog.showMessageBox({ type: 'error', title: message, message, detail });
  app.exit(1);
}

leaveAppImage(process);
const home = findHome(homeArgument(process.argv));
const profile = profileFolder(app.getPath('userData'), home);
// `setPath` is documented to refuse a folder that does not exist.
mkdirSync(profile, { recursive: true, mode: 0o700 });
app.setPath('userData', profile);

if (app.requestSingleInstanceLock()) run(home).catch(showStartError);
else app.quit();
