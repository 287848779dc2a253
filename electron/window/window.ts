import { homedir } from 'node:os';
import { dirname } from 'node:path';
import {
  BrowserWindow,
  type BrowserWindowConstructorOptions,
  dialog,
  type IpcMainInvokeEvent,
  type MessageBoxOptions,
  nativeTheme,
  screen,
} from 'electron';
import type { Client } from '../../main/client/client.ts';
import type { Preferences } from '../preferences.ts';
import { confinePages } from './confinement.ts';
import { isScreen, pathBelow } from './destination.ts';
import { nameSaveDialogs } from './downloads.ts';
import { placementOf } from './placement.ts';

/** `--surface` of the UI's tokens, which shows until the page has painted. */
const BACKGROUND = { light: '#ffffff', dark: '#15171b' };
const ERR_ABORTED = -3;

/** The UI, as the master serves it to any browser. Closing it frees its memory. */
export class FarmWindow {
  private window: BrowserWindow | undefined;
  /** Empty when the page could not be loaded, so that `follow` loads it once the master is back. */
  private masterUrl = '';
  /** The master of the latest page, even if that could not be loaded. */
  private loadedUrl = '';
  private latestLoad: object | undefined;
  /** Where the folder dialog starts. Electron's own choice is Downloads, every time. */
  private browsed = homedir();

  constructor(
    private readonly icon: string,
    private readonly preload: string,
    private readonly preferences: Preferences,
  ) {
    nameSaveDialogs();
    confinePages(
      () => this.masterUrl,
      () => this.options(),
    );
  }

  /** With no path, a window that is open stays on its screen. */
  async show(client: Client, path?: string): Promise<void> {
    const target = path ?? (this.window ? undefined : '/');
    const window = (this.window ??= this.create());
    if (window.isMinimized()) window.restore();
    window.show();
    await (target === undefined ? this.follow(client) : this.load(window, client, target));
  }

  /** Moves an open window to a master that has come back at another address. */
  async follow(client: Client): Promise<void> {
    if (!this.window || client.url === this.masterUrl) return;
    await this.load(this.window, client, pathBelow(this.window.webContents.getURL(), this.loadedUrl) ?? '/');
  }

  go(offset: number): void {
    this.window?.webContents.navigationHistory.goToOffset(offset);
  }

  showProgress(progress: number): void {
    this.window?.setProgressBar(progress);
  }

  /** Whether a message comes from the UI, in this window's top frame. */
  isSenderOf({ senderFrame }: IpcMainInvokeEvent): boolean {
    if (senderFrame !== this.window?.webContents.mainFrame) return false;
    // A file of public_html may have any path, but its sandbox leaves it no origin.
    return senderFrame.origin !== 'null' && isScreen(senderFrame.url, this.masterUrl);
  }

  async chooseFolder(): Promise<string | null> {
    if (!this.window) return null;
    const { filePaths } = await dialog.showOpenDialog(this.window, {
      title: 'Choose a folder',
      properties: ['openDirectory'],
      defaultPath: this.browsed,
    });
    const [folder = null] = filePaths;
    if (folder !== null) this.browsed = dirname(folder);
    return folder;
  }

  /** Gives the index of the button. On macOS, a dialog that belongs to no window would stall the master. */
  async ask(question: MessageBoxOptions): Promise<number> {
    return (await dialog.showMessageBox((this.window ??= this.create()), question)).response;
  }

  private async load(window: BrowserWindow, client: Client, path: string): Promise<void> {
    const load = (this.latestLoad = {});
    this.masterUrl = client.url;
    this.loadedUrl = client.url;
    const link = await client.signInLink(path).catch((error: unknown) => {
      if (load === this.latestLoad) this.masterUrl = '';
      throw error;
    });
    if (window.isDestroyed() || load !== this.latestLoad) return;
    // `loadURL` also rejects when a later load or closing the window interrupts it. Real failures reach
    // `did-fail-load`.
    await window.loadURL(link).catch(() => undefined);
  }

  private create(): BrowserWindow {
    const last = this.preferences.current.window;
    const screens = screen.getAllDisplays().map(({ workArea }) => workArea);
    const options = this.options();
    const window = new BrowserWindow({
      ...options,
      ...placementOf(last?.bounds, screens),
      title: 'Headrace',
      webPreferences: { ...options.webPreferences, preload: this.preload },
    });
    if (last?.maximized) window.maximize();
    window.on('close', () =>
      this.preferences.change({
        window: { bounds: window.getNormalBounds(), maximized: window.isMaximized() },
      }),
    );
    window.on('closed', () => (this.window = undefined));
    window.webContents.on('did-fail-load', (_event, code) => {
      if (code !== ERR_ABORTED) this.masterUrl = '';
    });
    return window;
  }

  private options(): BrowserWindowConstructorOptions {
    return {
      minWidth: 900,
      minHeight: 600,
      icon: this.icon,
      autoHideMenuBar: true,
      backgroundColor: nativeTheme.shouldUseDarkColors ? BACKGROUND.dark : BACKGROUND.light,
      webPreferences: { sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
    };
  }
}
