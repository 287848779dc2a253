import type { DesktopBridge } from '../electron/bridge/channels.ts';

declare global {
  interface Window {
    /** Absent in a browser. */
    headrace?: DesktopBridge;
  }
}
