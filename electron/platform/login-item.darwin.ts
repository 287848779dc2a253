import { app } from 'electron';
import type { LoginItem } from './login-item.ts';

/** macOS starts the app itself, with no arguments. */
export const mainAppItem: LoginItem = {
  isOn: () => app.getLoginItemSettings().openAtLogin,
  turn: (on) => app.setLoginItemSettings({ openAtLogin: on }),
};
