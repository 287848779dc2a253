import { useQuery } from '@tanstack/react-query';
import {
  ChartLine,
  CirclePlay,
  FolderGit2,
  Hammer,
  Keyboard,
  Pause,
  Play,
  Plus,
  Server,
  SlidersHorizontal,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuildView } from '../../main/model/views/builds/build.ts';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import { call } from '../api/http.ts';
import { BRIEF_CHANGES, buildPath, namedPath, trendsPath } from '../api/paths.ts';
import { resource, useList } from '../api/queries.ts';
import { ForceButton, ForceOptionsButton } from '../commands/force-buttons.tsx';
import { PauseButton } from '../commands/pause-button.tsx';
import { buildName } from '../format/text.ts';
import { buildStatus, StatusIcon } from '../ui/status.tsx';
import { showToast } from '../ui/toasts.tsx';
import { useMay } from '../users/me.tsx';
import { AddWorkerButton } from '../workers/add-worker.tsx';
import type { Destination } from './destination.ts';
import type { Entry } from './entry.ts';
import { jump } from './jump.ts';
import { useScreenEntries } from './screen-entries.tsx';

export interface Openers {
  openHelp: () => void;
  /** Clicks a button that is not on the screen. */
  click: (button: ReactNode) => void;
}

const COMMAND = { group: 'Commands', acts: true };

/** A builder's commands. Each is named like its button, so it is listed only once if the screen shows that button. */
function builderCommands({ name, paused }: BuilderView, { click }: Openers): Entry[] {
  const verb = paused ? 'Resume' : 'Pause';
  async function pause(route: 'pause' | 'resume'): Promise<void> {
    await call(`POST /builders/:name/${route}`, { params: { name } });
    showToast({ status: 'success', text: `${verb}d ${name}.` });
  }
  return [
    {
      ...COMMAND,
      name: `Force ${name}`,
      icon: <Play size={14} />,
      needs: 'force',
      run: () => click(<ForceButton key={name} builder={name} />),
    },
    {
      ...COMMAND,
      name: `Custom build of ${name}`,
      icon: <SlidersHorizontal size={14} />,
      needs: 'force',
      run: () => click(<ForceOptionsButton key={name} builder={name} compact />),
    },
    {
      ...COMMAND,
      name: `${verb} ${name}`,
      icon: paused ? <CirclePlay size={14} /> : <Pause size={14} />,
      needs: 'admin',
      run: () => click(<PauseButton key={name} run={pause} name={name} paused={paused} />),
    },
    {
      ...COMMAND,
      name: `Show trends of ${name}`,
      icon: <ChartLine size={14} />,
      run: () => jump(trendsPath(name)),
    },
  ];
}

function buildEntry(build: BuildView): Entry {
  return {
    group: 'Recent builds',
    name: buildName(build),
    hint: [buildStatus(build), build.text || build.reason].join(' · '),
    icon: <StatusIcon status={buildStatus(build)} />,
    run: () => jump(buildPath(build)),
  };
}

function usePlaces(screens: readonly Destination[]): Entry[] {
  const builders = useList('builders').data ?? [];
  const workers = useList('workers').data ?? [];
  const repositories = useList('repositories').data?.filter(({ isChangeSource }) => !isChangeSource) ?? [];
  const builds = useQuery(resource(['history'], 'GET /builds', { query: { limit: 50, ...BRIEF_CHANGES } }));
  return [
    ...screens.map(({ name, href, icon: Icon, shortcut }) => ({
      group: 'Screens',
      name,
      icon: <Icon size={14} />,
      shortcut,
      run: () => jump(href),
    })),
    ...builders.map(({ name, description }) => ({
      group: 'Builders',
      name,
      hint: description ?? undefined,
      icon: <Hammer size={14} />,
      run: () => jump(namedPath('builders', name)),
    })),
    ...repositories.map(({ name }) => ({
      group: 'Projects',
      name,
      icon: <FolderGit2 size={14} />,
      run: () => jump(namedPath('repositories', name)),
    })),
    ...workers.map(({ name, state }) => ({
      group: 'Workers',
      name,
      hint: state,
      icon: <Server size={14} />,
      run: () => jump(namedPath('workers', name)),
    })),
    ...(builds.data?.items ?? []).map(buildEntry),
  ];
}

/** All that the palette can offer without asking the master to search. */
export function useEntries(screens: readonly Destination[], openers: Openers): Entry[] {
  const buttons = useScreenEntries();
  const places = usePlaces(screens);
  const builders = useList('builders').data ?? [];
  const may = useMay();
  const commands: Entry[] = [
    {
      ...COMMAND,
      name: 'Add worker',
      icon: <Plus size={14} />,
      needs: 'admin',
      run: () => openers.click(<AddWorkerButton />),
    },
    {
      ...COMMAND,
      name: 'Keyboard shortcuts',
      icon: <Keyboard size={14} />,
      shortcut: 'help',
      run: openers.openHelp,
    },
    ...builders.flatMap((builder) => builderCommands(builder, openers)),
  ];
  const shown = new Set(buttons.map(({ name }) => name));
  return [
    ...buttons.filter(({ group }) => group !== COMMAND.group),
    ...places,
    ...buttons.filter(({ group }) => group === COMMAND.group),
    ...commands.filter(({ name, needs = 'view' }) => may(needs) && !shown.has(name)),
  ];
}
