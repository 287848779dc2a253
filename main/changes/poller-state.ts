import type { Setting } from '../store/settings.ts';
import type { Store } from '../store/store.ts';

export interface PollerState {
  /** A position in one repository means nothing in another that takes over its name. */
  readonly address: string;
  readonly position: unknown;
  readonly defaultBranch?: string;
}

export function stateOfPoller({ settings }: Pick<Store, 'settings'>, name: string): Setting<PollerState> {
  return settings.of(`poller/${name}`);
}
