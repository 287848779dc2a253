import {
  Bug,
  CalendarClock,
  FileCode,
  FlaskConical,
  FolderGit2,
  FolderPlus,
  GitCommitHorizontal,
  Hammer,
  History,
  Import,
  Info,
  ListOrdered,
  Lock,
  Megaphone,
  ScrollText,
  Server,
  Settings,
  SlidersHorizontal,
  Users,
} from 'lucide-react';
import { VIEWS } from '../activity/views.ts';
import { ADD_PROJECT_PATH, HISTORY_PATH, IMPORT_PATH, YAML_PATH } from '../configure/paths.ts';
import type { Destination } from '../palette/destination.ts';
import { PROJECTS_PATH } from '../projects/queries.ts';

export const PROJECTS: Destination = {
  name: 'Projects',
  href: PROJECTS_PATH,
  icon: FolderGit2,
  shortcut: 'projects',
};

export const WORK_SCREENS: Destination[] = [
  { name: 'Builders', href: '/builders', icon: Hammer, shortcut: 'builders' },
  { name: 'Problems', href: '/problems', icon: Bug, shortcut: 'problems' },
  { name: 'Try', href: '/try', icon: FlaskConical, needs: 'force' },
  { name: 'Changes', href: '/changes', icon: GitCommitHorizontal, shortcut: 'changes' },
  { name: 'Queue', href: '/queue', icon: ListOrdered, shortcut: 'queue' },
];

export const FARM_SCREENS: Destination[] = [
  { name: 'Workers', href: '/workers', icon: Server },
  { name: 'Schedulers', href: '/schedulers', icon: CalendarClock },
  { name: 'Locks', href: '/locks', icon: Lock },
  { name: 'Reporters', href: '/reporters', icon: Megaphone },
  { name: 'Configuration', href: '/configure', icon: SlidersHorizontal, needs: 'admin' },
  { name: 'Settings', href: '/settings', icon: Settings },
];

/** The palette lists every view of the builds, where the sidebar has only the first. */
export const ALL_SCREENS: Destination[] = [
  PROJECTS,
  ...VIEWS.map((view) => ({ ...view, shortcut: view.id })),
  ...WORK_SCREENS,
  ...FARM_SCREENS,
  { name: 'Add project', href: ADD_PROJECT_PATH, icon: FolderPlus, needs: 'admin' },
  { name: 'Import master.cfg', href: IMPORT_PATH, icon: Import, needs: 'admin' },
  { name: 'Edit farm.yaml', href: YAML_PATH, icon: FileCode, needs: 'admin' },
  { name: 'Configuration history', href: HISTORY_PATH, icon: History, needs: 'admin' },
  { name: 'Users', href: '/settings/users', icon: Users, needs: 'admin' },
  { name: 'Audit log', href: '/settings/audit', icon: ScrollText, needs: 'admin' },
  { name: 'About', href: '/about', icon: Info },
];
