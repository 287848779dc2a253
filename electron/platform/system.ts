import { basename, join } from 'node:path';
import { app } from 'electron';
import type { Home } from '../../main/files/home.ts';
import { version } from '../../main/files/installation.ts';
import type { LoginItem } from './login-item.ts';
import { mainAppItem } from './login-item.darwin.ts';
import { autostartItem } from './login-item.linux.ts';
import { runKeyItem } from './login-item.windows.ts';

const APP_ID = 'org.headrace.app';
const HIDDEN = '--hidden';

/** Tells the operating system who the app is. */
export function introduceApp(icon: string): void {
  app.setAboutPanelOptions({
    applicationName: 'Headrace',
    applicationVersion: version,
    copyright: 'A build farm on a developer’s desk. MIT licence.',
    iconPath: icon,
  });
  // Windows shows notifications only for an id that it knows: the installer's, or a program's path.
  if (process.platform === 'win32') app.setAppUserModelId(app.isPackaged ? APP_ID : process.execPath);
}

export function loginItemFor(home: Home): LoginItem {
  if (process.platform === 'darwin') return mainAppItem;
  const command = {
    // An AppImage is mounted somewhere else each time.
    program: process.env.APPIMAGE ?? process.execPath,
    args: [...(app.isPackaged ? [] : [app.getAppPath()]), HIDDEN, `--home=${home.folder}`],
  };
  if (process.platform === 'win32') return runKeyItem(app, command);
  const name = `headrace-${basename(app.getPath('userData'))}.desktop`;
  return autostartItem(join(app.getPath('appData'), 'autostart', name), command);
}

/** At login, the app starts in the tray. */
export function startsHidden(): boolean {
  if (process.argv.includes(HIDDEN)) return true;
  return process.platform === 'darwin' && app.getLoginItemSettings().wasOpenedAtLogin;
}
