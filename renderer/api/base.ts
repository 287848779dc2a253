/** The sub-path at which a proxy serves the master, or ''. It is read from this script's own URL. */
export const BASE = /^(.*)\/assets\/[^/]+$/.exec(new URL(import.meta.url).pathname)?.[1] ?? '';

export const ICON = `${BASE}/icon.svg`;
