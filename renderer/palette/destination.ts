import type { LucideIcon } from 'lucide-react';
import type { Role } from '../../main/model/roles.ts';
import type { Shortcut } from '../shortcuts/shortcuts.ts';

export interface Destination {
  name: string;
  href: string;
  icon: LucideIcon;
  shortcut?: Shortcut;
  /** The role that a user needs to see it. The default is `view`. */
  needs?: Role;
}
