import { join } from 'node:path';
import { Menu, type MenuItemConstructorOptions, Tray } from 'electron';
import type { FarmStatus } from './farm-status.ts';

export class FarmTray {
  private readonly tray: Tray;
  private shown = '';

  constructor(
    private readonly icons: string,
    open: () => void,
  ) {
    this.tray = new Tray(join(icons, 'idle.png'));
    // On macOS a click opens the menu.
    if (process.platform !== 'darwin') this.tray.on('click', open);
  }

  show({ state, summary }: FarmStatus, menu: MenuItemConstructorOptions[]): void {
    // The menu is replaced only when it differs, since replacing it closes it while it is open.
    const looks = JSON.stringify([state, summary, menu]);
    if (this.tray.isDestroyed() || looks === this.shown) return;
    this.shown = looks;
    this.tray.setImage(join(this.icons, `${state}.png`));
    this.tray.setToolTip(`Headrace\n${summary}`);
    this.tray.setContextMenu(Menu.buildFromTemplate(menu));
  }
}
