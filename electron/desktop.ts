import { join } from 'node:path';
import { app, Menu } from 'electron';
import type { Client } from '../main/client/client.ts';
import { messageOf } from '../main/errors/user-error.ts';
import type { Home } from '../main/files/home.ts';
import { unpacked } from '../main/files/installation.ts';
import { FileVault } from '../main/secrets/file-vault.ts';
import type { Actions } from './actions.ts';
import { serveBridge } from './bridge/bridge.ts';
import { bridgeHandlers } from './bridge/handlers.ts';
import type { MasterLink } from './master/master-link.ts';
import { quitQuestion } from './master/quit-question.ts';
import { RemoteMaster } from './master/remote-master.ts';
import { watchFarm } from './master/watch-farm.ts';
import { Announcer } from './notifications/announcer.ts';
import { Notifications } from './notifications/notifications.ts';
import { systemKeychain } from './platform/keychain.ts';
import { introduceApp, loginItemFor } from './platform/system.ts';
import { Preferences } from './preferences.ts';
import { Indicators } from './tray/indicators.ts';
import { applicationMenu } from './window/menu.ts';
import { FarmWindow } from './window/window.ts';

/** Wires the window, the tray, the menus and the notifications to the master that is shown. */
export class Desktop {
  readonly actions: Actions = {
    open: (path) => this.attempt('Headrace cannot open its window', this.open(path)),
    post: (...args) =>
      this.attempt(
        'The master did not do that',
        this.reach().then((client) => client.post(...args)),
      ),
    openOwnMaster: () => {
      this.remote.close();
      this.switched();
    },
    quit: () => this.attempt('Headrace cannot quit', this.quit()),
  };

  private readonly preferences: Preferences;
  private readonly remote: RemoteMaster;
  private readonly window: FarmWindow;
  private readonly indicators: Indicators;
  private readonly notifications: Notifications;
  private watching = new AbortController();

  constructor(
    home: Home,
    private readonly master: MasterLink,
    private readonly quitting: AbortSignal,
  ) {
    const [root, profile] = [app.getAppPath(), app.getPath('userData')];
    // GTK reads the About panel's icon itself, and cannot look into the archive.
    const icons = join(unpacked(root), 'resources', 'icons');
    const icon = join(icons, '256x256.png');
    const preferences = new Preferences(join(profile, 'desktop.json'));
    const remote = new RemoteMaster(preferences, new FileVault(join(profile, 'tokens.json'), systemKeychain));
    const window = new FarmWindow(icon, join(root, 'dist', 'electron', 'preload.cjs'), preferences);
    this.preferences = preferences;
    this.remote = remote;
    this.window = window;
    introduceApp(icon);
    this.indicators = new Indicators(icons, window, this.actions);
    this.notifications = new Notifications(icon, this.actions.open, (error) => master.report(error));
    const switched = (): void => this.switched();
    serveBridge(
      (event) => window.isSenderOf(event),
      bridgeHandlers({ window, preferences, remote, switched, loginItem: loginItemFor(home) }),
    );
  }

  async start(): Promise<void> {
    const reopening = this.remote.reopen();
    await Promise.allSettled([reopening]);
    this.follow();
    this.attempt('Headrace shows this computer’s farm instead', reopening);
  }

  private switched(): void {
    this.follow();
    this.actions.open('/');
  }

  private follow(): void {
    const { master, window, indicators, actions } = this;
    const remote = this.remote.client;
    const go = (offset: number): void => window.go(offset);
    const menu = applicationMenu(actions, { platform: process.platform, isRemote: !!remote, go });
    Menu.setApplicationMenu(Menu.buildFromTemplate(menu));

    this.watching.abort();
    this.watching = new AbortController();
    const announcer = new Announcer(() => this.preferences.current);
    void watchFarm(
      async () => remote ?? master.find(),
      AbortSignal.any([this.quitting, this.watching.signal]),
      {
        connected: (client) => window.follow(client),
        changed: (snapshot) => indicators.show(snapshot, remote?.url),
        happened: async (event, before, client) => {
          const announcement = await announcer.announcementOf(event, before, client);
          if (announcement) this.notifications.add(announcement);
        },
        failed: (error) => master.report(error),
      },
    );
  }

  private async reach(): Promise<Client> {
    return this.remote.client ?? this.master.reach();
  }

  private async open(path?: string): Promise<void> {
    await this.window.show(await this.reach(), path);
  }

  /** Quits at the user's request, asking first if builds run. A shutdown, a signal or "headrace stop" never asks. */
  private async quit(): Promise<void> {
    const question = quitQuestion(await this.master.ownBuilds().catch(() => []));
    if (question) {
      await this.open().catch(() => undefined);
      if ((await this.window.ask(question)) !== 0) return;
    }
    app.quit();
  }

  private attempt(message: string, work: Promise<unknown>): void {
    work.catch(async (error: unknown) => {
      // The window is opened first, since the error dialog needs a parent.
      await this.open().catch(() => undefined);
      if (this.quitting.aborted) return;
      await this.window.ask({ type: 'error', title: message, message, detail: messageOf(error) });
    });
  }
}
