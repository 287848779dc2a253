import type { App } from 'electron';
import type { Command, LoginItem } from './login-item.ts';

type Registry = Pick<App, 'getLoginItemSettings' | 'setLoginItemSettings'>;

/** A value of the user's Run key, named by the app's id. */
export function runKeyItem(registry: Registry, { program, args }: Command): LoginItem {
  // Electron quotes the arguments itself, but looks the program up only as far as its first bare space.
  const item = { path: `"${program}"`, args };
  return {
    isOn() {
      // Task Manager switches an entry off and leaves it in place, which only `executableWillLaunchAtLogin` shows.
      const { openAtLogin, executableWillLaunchAtLogin } = registry.getLoginItemSettings(item);
      return openAtLogin && executableWillLaunchAtLogin;
    },
    turn: (on) => registry.setLoginItemSettings({ ...item, openAtLogin: on }),
  };
}
