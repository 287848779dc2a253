import { z } from 'zod';
import { UserError } from '../../main/errors/user-error.ts';
import type { RemoteMaster } from '../master/remote-master.ts';
import type { LoginItem } from '../platform/login-item.ts';
import type { Preferences } from '../preferences.ts';
import type { FarmWindow } from '../window/window.ts';
import type { Handlers } from './bridge.ts';
import { type DesktopSettings, notificationKinds } from './channels.ts';

interface Deps {
  readonly window: FarmWindow;
  readonly preferences: Preferences;
  readonly loginItem: LoginItem;
  readonly remote: RemoteMaster;
  /** Called when another master is to be shown. */
  readonly switched: () => void;
}

const choices = z
  .strictObject({
    muted: z.array(z.enum(notificationKinds)),
    notifiesOfAllBranches: z.boolean(),
    startAtLogin: z.boolean(),
  })
  .partial();
const master = z.strictObject({ url: z.string().max(2000), token: z.string().max(2000).optional() });

export function bridgeHandlers({ window, preferences, loginItem, remote, switched }: Deps): Handlers {
  function settings(): Promise<DesktopSettings> {
    const { muted, notifiesOfAllBranches, remote: last } = preferences.current;
    const isOpen = remote.client !== undefined;
    return Promise.resolve({
      muted,
      notifiesOfAllBranches,
      startAtLogin: loginItem.isOn(),
      remote: last && { url: last.url, isOpen },
    });
  }

  return {
    async chooseFolder() {
      if (!remote.client) return window.chooseFolder();
      const detail = `${remote.client.url} cannot see this computer’s folders. Type a path on its own machine.`;
      await window.ask({ message: 'The master is on another machine', detail });
      return null;
    },
    readSettings: settings,
    changeSettings(change) {
      const { startAtLogin, ...notifications } = choices.parse(change);
      preferences.change(notifications);
      if (startAtLogin !== undefined) loginItem.turn(startAtLogin);
      return settings();
    },
    async openRemoteMaster(given) {
      // Otherwise a remote master's page could have the app send requests wherever it likes.
      if (remote.client) throw new UserError('conflict', 'Go back to this computer’s farm first.');
      const { url, token } = master.parse(given);
      await remote.open(url, token);
      switched();
    },
    openOwnMaster() {
      remote.close();
      switched();
      return Promise.resolve();
    },
  };
}
