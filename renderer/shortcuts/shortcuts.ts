/**
 * Every shortcut, for the handlers and the help sheet alike. Keys are named as in `KeyboardEvent.key`.
 * `Mod` is ⌘ on a Mac and Ctrl elsewhere, and a space means one key after the other.
 */
export const SHORTCUTS = {
  palette: { group: 'Anywhere', does: 'Command palette', keys: ['Mod+k'] },
  help: { group: 'Anywhere', does: 'Keyboard shortcuts', keys: ['?'] },
  back: { group: 'Anywhere', does: 'Back', keys: ['[', 'Mod+['] },
  forward: { group: 'Anywhere', does: 'Forward', keys: [']', 'Mod+]'] },
  search: { group: 'Anywhere', does: 'Search or filter', keys: ['/', 'Mod+f'] },
  projects: { group: 'Go to', does: 'Projects', keys: ['g h'] },
  waterfall: { group: 'Go to', does: 'Waterfall', keys: ['g w'] },
  grid: { group: 'Go to', does: 'Grid', keys: ['g g'] },
  recent: { group: 'Go to', does: 'Recent builds', keys: ['g r'] },
  overview: { group: 'Go to', does: 'Overview', keys: ['g o'] },
  builders: { group: 'Go to', does: 'Builders', keys: ['g b'] },
  problems: { group: 'Go to', does: 'Problems', keys: ['g p'] },
  changes: { group: 'Go to', does: 'Changes', keys: ['g c'] },
  queue: { group: 'Go to', does: 'Queue', keys: ['g q'] },
  focusLog: { group: 'Log', does: 'Scroll with the arrows', keys: ['l'] },
  nextMatch: { group: 'Log', does: 'Next match', keys: ['n'] },
  previousMatch: { group: 'Log', does: 'Previous match', keys: ['N'] },
  nextError: { group: 'Log', does: 'Next error', keys: ['e'] },
  previousError: { group: 'Log', does: 'Previous error', keys: ['E'] },
  goToLine: { group: 'Log', does: 'Go to a line', keys: [':'] },
  times: { group: 'Log', does: 'Timestamps', keys: ['t'] },
  wrap: { group: 'Log', does: 'Wrap lines', keys: ['w'] },
  zoomIn: { group: 'Waterfall', does: 'Zoom in', keys: ['+', '='] },
  zoomOut: { group: 'Waterfall', does: 'Zoom out', keys: ['-'] },
} as const;

export type Shortcut = keyof typeof SHORTCUTS;

export const ALL_SHORTCUTS = Object.keys(SHORTCUTS) as Shortcut[];

/** The shortcut that a key completes. After the first key of a sequence, the next is only ever its second. */
export function shortcutOf(key: string, previous: string | null): Shortcut | undefined {
  const pressed = previous === null ? key : `${previous} ${key}`;
  return ALL_SHORTCUTS.find((name) => SHORTCUTS[name].keys.some((keys) => keys === pressed));
}

export function beginsSequence(key: string): boolean {
  return ALL_SHORTCUTS.some((name) => SHORTCUTS[name].keys.some((keys) => keys.startsWith(`${key} `)));
}
