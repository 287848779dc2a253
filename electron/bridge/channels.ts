export const notificationKinds = ['failed', 'culprit', 'fixed', 'try', 'worker'] as const;

export type NotificationKind = (typeof notificationKinds)[number];

/** The settings that the user may change. They belong to this desktop, whichever master it shows. */
export interface DesktopChoices {
  readonly muted: NotificationKind[];
  /** If false, notifications cover only default branches and the user's own commits and builds. */
  readonly notifiesOfAllBranches: boolean;
  readonly startAtLogin: boolean;
}

export interface DesktopSettings extends DesktopChoices {
  /** The master on another machine that was opened last, and whether it is shown now. */
  readonly remote: { readonly url: string; readonly isOpen: boolean } | null;
}

/** What the desktop shell's preload script offers the UI: only what a browser cannot do. */
export interface DesktopBridge {
  /** Shows the system's folder dialog. Gives null if that is cancelled. */
  chooseFolder(): Promise<string | null>;
  readSettings(): Promise<DesktopSettings>;
  changeSettings(change: Partial<DesktopChoices>): Promise<DesktopSettings>;
  /** The token may be left out for the master that was opened last. */
  openRemoteMaster(master: { url: string; token?: string }): Promise<void>;
  openOwnMaster(): Promise<void>;
}

/** Each method travels on the IPC channel of its name. */
export const channels = [
  'chooseFolder',
  'readSettings',
  'changeSettings',
  'openRemoteMaster',
  'openOwnMaster',
] as const satisfies (keyof DesktopBridge)[];

export type Channel = (typeof channels)[number];

/** A failure travels as a value, because Electron would put words of its own before the message. */
export type Reply = { value: unknown } | { error: string };
