import type { ReactNode } from 'react';
import type { Role } from '../../main/model/roles.ts';
import type { Shortcut } from '../shortcuts/shortcuts.ts';

export interface Entry {
  group: string;
  name: string;
  /** Unique in its group. The default is the name. */
  id?: string;
  /** True if the entry runs a command, and false if it only navigates. */
  acts?: boolean;
  hint?: string;
  icon: ReactNode;
  shortcut?: Shortcut;
  needs?: Role;
  /** True while it cannot be chosen, since its last request is still under way. */
  busy?: boolean;
  run: () => void;
}
