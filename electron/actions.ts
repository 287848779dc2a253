import type { PostArguments } from '../main/client/client.ts';
import type { Path } from '../main/contract/types.ts';

/** What the menus can do. Each tells the user if it fails. */
export interface Actions {
  /** With no path, a window that is open stays on its screen. */
  readonly open: (path?: string) => void;
  /** Sends a POST to the master that the window shows. */
  readonly post: <P extends Path<'POST'>>(...args: PostArguments<P>) => void;
  readonly openOwnMaster: () => void;
  readonly quit: () => void;
}
