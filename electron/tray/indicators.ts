import { join } from 'node:path';
import { app } from 'electron';
import type { Actions } from '../actions.ts';
import type { FarmWindow } from '../window/window.ts';
import { type FarmSnapshot, isFailing, statusOf } from './farm-status.ts';
import { progressOf } from './progress.ts';
import { FarmTray } from './tray.ts';
import { trayMenu } from './tray-menu.ts';

const PROGRESS_MS = 1000;

/** The farm's state outside the page: the tray, the badge and the taskbar. */
export class Indicators {
  private readonly tray: FarmTray;
  private ticker: NodeJS.Timeout | undefined;

  constructor(
    icons: string,
    private readonly window: FarmWindow,
    private readonly actions: Actions,
  ) {
    this.tray = new FarmTray(join(icons, 'tray'), () => actions.open());
  }

  show(snapshot: FarmSnapshot | undefined, remote: string | undefined): void {
    const builders = snapshot?.builders ?? [];
    this.tray.show(statusOf(snapshot), trayMenu(snapshot, remote, this.actions));
    app.setBadgeCount(builders.filter(isFailing).length);

    const running = builders.flatMap((builder) => builder.running);
    const showProgress = (): void => this.window.showProgress(progressOf(running, Date.now()));
    showProgress();
    clearInterval(this.ticker);
    if (running.length > 0) this.ticker = setInterval(showProgress, PROGRESS_MS);
  }
}
