import { useQuery } from '@tanstack/react-query';
import { ChartLine, CirclePlay, FolderGit2, Hammer, Keyboard, Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Role } from '../../main/model/roles.ts';
import type { BuildView } from '../../main/model/views/build.ts';
import type { BuilderView } from '../../main/model/views/builder.ts';
import { call } from '../api/http.ts';
import { BRIEF_CHANGES, buildPath, namedPath, trendsPath } from '../api/paths.ts';
import { resource, useFarm, useList } from '../api/queries.ts';
import { announceSubmission } from '../commands/submission.ts';
import { buildName } from '../format/text.ts';
import type { Shortcut } from '../shortcuts/shortcuts.ts';
import { navigate } from '../ui/navigate.ts';
import { buildStatus, StatusIcon } from '../ui/status.tsx';
import { showFailure, showToast } from '../ui/toasts.tsx';
import { useMay } from '../users/me.tsx';
import type { Destination } from './destination.ts';

export interface Entry {
  group: string;
  /** Unique in its group. */
  name: string;
  hint?: string;
  icon: ReactNode;
  shortcut?: Shortcut;
  needs?: Role;
  run: () => void;
}

export interface Openers {
  openHelp: () => void;
  /** Opens the force dialog, for a builder that has a parameter with no default. */
  openForce: (builder: string) => void;
}

function pauseEntry(
  name: string,
  paused: boolean,
  send: (verb: 'pause' | 'resume') => Promise<unknown>,
): Entry {
  const verb = paused ? 'Resume' : 'Pause';
  return {
    group: 'Commands',
    name: `${verb} ${name}`,
    needs: 'admin',
    icon: paused ? <CirclePlay size={14} /> : <Pause size={14} />,
    run: () =>
      void send(paused ? 'resume' : 'pause').then(
        () => showToast({ status: 'success', text: `${verb}d ${name}.` }),
        showFailure,
      ),
  };
}

function builderEntries(
  { name, paused, parameters, description }: BuilderView,
  { openForce }: Openers,
): Entry[] {
  const path = namedPath('builders', name);
  const force = (): void =>
    parameters.some((parameter) => parameter.default === null)
      ? openForce(name)
      : void call('POST /builders/:name/force', { params: { name } }).then(
          (submission) => announceSubmission(name, submission),
          showFailure,
        );
  return [
    {
      group: 'Builders',
      name,
      hint: description ?? undefined,
      icon: <Hammer size={14} />,
      run: () => navigate(path),
    },
    { group: 'Commands', name: `Force ${name}`, icon: <Play size={14} />, needs: 'force', run: force },
    pauseEntry(name, paused, (verb) => call(`POST /builders/:name/${verb}`, { params: { name } })),
    {
      group: 'Commands',
      name: `Show trends of ${name}`,
      icon: <ChartLine size={14} />,
      run: () => navigate(trendsPath(name)),
    },
  ];
}

function buildEntry(build: BuildView): Entry {
  return {
    group: 'Recent builds',
    name: buildName(build),
    hint: [buildStatus(build), build.text || build.reason].join(' · '),
    icon: <StatusIcon status={buildStatus(build)} />,
    run: () => navigate(buildPath(build)),
  };
}

/** Places come before commands, so that a builder's name and Enter opens it rather than forces it. */
export function useEntries(screens: readonly Destination[], openers: Openers): Entry[] {
  const farm = useFarm().data;
  const ofBuilders = (useList('builders').data ?? []).flatMap((builder) => builderEntries(builder, openers));
  const builds =
    useQuery(resource(['history'], 'GET /builds', { query: { limit: 50, ...BRIEF_CHANGES } })).data?.items ??
    [];
  const repositories = useList('repositories').data?.filter(({ isChangeSource }) => !isChangeSource) ?? [];
  const may = useMay();
  const entries: Entry[] = [
    ...screens.map(({ name, href, icon: Icon, shortcut }) => ({
      group: 'Screens',
      name,
      icon: <Icon size={14} />,
      shortcut,
      run: () => navigate(href),
    })),
    ...ofBuilders.filter(({ group }) => group === 'Builders'),
    ...repositories.map(({ name }) => ({
      group: 'Projects',
      name,
      icon: <FolderGit2 size={14} />,
      run: () => navigate(namedPath('repositories', name)),
    })),
    ...builds.map(buildEntry),
    ...(farm ? [pauseEntry('the farm', farm.paused, (verb) => call(`POST /farm/${verb}`))] : []),
    {
      group: 'Commands',
      name: 'Keyboard shortcuts',
      icon: <Keyboard size={14} />,
      shortcut: 'help',
      run: openers.openHelp,
    },
    ...ofBuilders.filter(({ group }) => group === 'Commands'),
  ];
  return entries.filter(({ needs = 'view' }) => may(needs));
}
