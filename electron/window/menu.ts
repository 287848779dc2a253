import type { MenuItemConstructorOptions as Item } from 'electron';
import type { Actions } from '../actions.ts';

const SEPARATOR: Item = { type: 'separator' };

const SCREENS = {
  Waterfall: '/',
  Builders: '/builders',
  Try: '/try',
  Changes: '/changes',
  Queue: '/queue',
  Workers: '/workers',
};

interface MenuOptions {
  readonly platform: NodeJS.Platform;
  readonly isRemote: boolean;
  /** Moves through the window's history. */
  readonly go: (offset: number) => void;
}

export function applicationMenu(actions: Actions, { platform, isRemote, go }: MenuOptions): Item[] {
  const isMac = platform === 'darwin';
  const settings: Item = {
    label: 'Settings…',
    accelerator: 'CmdOrCtrl+,',
    click: () => actions.open('/settings'),
  };
  // Not the `quit` role, which cannot be told from the system's own request to quit.
  const quit: Item = { id: 'quit', label: 'Quit Headrace', accelerator: 'CmdOrCtrl+Q', click: actions.quit };
  const about: Item = { role: 'about', label: 'About Headrace' };
  const farm: Item[] = [
    { label: 'Reload Configuration', click: () => actions.post('/config/reload', {}) },
    { id: 'own', label: 'Back to This Computer’s Farm', enabled: isRemote, click: actions.openOwnMaster },
    SEPARATOR,
    { role: 'close' },
  ];
  const screens = Object.entries(SCREENS).map(([label, path], index): Item => ({
    label,
    accelerator: `CmdOrCtrl+${index + 1}`,
    click: () => actions.open(path),
  }));
  const shared: Item[] = [
    { role: 'editMenu' },
    { role: 'viewMenu' },
    {
      label: '&Go',
      submenu: [
        { label: 'Back', accelerator: isMac ? 'Cmd+[' : 'Alt+Left', click: () => go(-1) },
        { label: 'Forward', accelerator: isMac ? 'Cmd+]' : 'Alt+Right', click: () => go(1) },
        SEPARATOR,
        ...screens,
      ],
    },
  ];
  if (!isMac)
    return [
      { label: '&File', submenu: [settings, ...farm, quit] },
      ...shared,
      { role: 'help', submenu: [about] },
    ];

  const hiding: Item[] = [{ role: 'services' }, SEPARATOR, { role: 'hide' }, { role: 'hideOthers' }];
  return [
    { label: 'Headrace', submenu: [about, SEPARATOR, settings, SEPARATOR, ...hiding, SEPARATOR, quit] },
    { label: 'File', submenu: farm },
    ...shared,
    { role: 'windowMenu' },
  ];
}
