import type { MenuItemConstructorOptions as Item } from 'electron';
import { buildPath, path } from '../../main/client/client.ts';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import type { ProjectView } from '../../main/model/views/results/project-status.ts';
import type { Actions } from '../actions.ts';
import { activityOf, type FarmSnapshot, isFailing, statusOf } from './farm-status.ts';

const MOST_LISTED = 15;
const STATES = { passed: 'passed', failed: 'failed', pending: 'building', none: 'not built' };
const SEPARATOR: Item = { type: 'separator' };

export function trayMenu(
  snapshot: FarmSnapshot | undefined,
  remote: string | undefined,
  actions: Actions,
): Item[] {
  const remoteItems: Item[] = [
    { label: literal(`Showing ${remote ?? ''}`), enabled: false },
    { label: 'Back to This Computer’s Farm', click: actions.openOwnMaster },
    SEPARATOR,
  ];
  return [
    { label: literal(statusOf(snapshot).summary), enabled: false },
    { label: 'Open Headrace', click: () => actions.open() },
    SEPARATOR,
    ...(snapshot ? farmItems(snapshot, actions) : []),
    ...(remote === undefined ? [] : remoteItems),
    { label: 'Quit', click: actions.quit },
  ];
}

function farmItems({ farm, builders, projects }: FarmSnapshot, actions: Actions): Item[] {
  const isOf = ({ name }: ProjectView, { repositories }: BuilderView): boolean => repositories[0] === name;
  const others = builders.filter((builder) => !projects.some((project) => isOf(project, builder)));
  const projectItems = listOf(
    projects.toSorted((a, b) => Number(isRed(b)) - Number(isRed(a))),
    (project) =>
      projectItem(
        project,
        builders.filter((builder) => isOf(project, builder)),
        actions,
      ),
    () => actions.open('/projects'),
  );
  const pause: Item = farm.paused
    ? { label: 'Resume the Farm', click: () => actions.post('/farm/resume', {}) }
    : { label: 'Pause the Farm', click: () => actions.post('/farm/pause', {}) };
  return [...projectItems, ...builderItems(others, actions), pause, SEPARATOR];
}

function listOf<Entry>(
  entries: readonly Entry[],
  itemOf: (entry: Entry) => Item,
  showAll: () => void,
): Item[] {
  const items = entries.slice(0, MOST_LISTED).map(itemOf);
  const rest = entries.length - items.length;
  return rest > 0 ? [...items, { label: `${rest} More…`, click: showAll }] : items;
}

function isRed({ defaultBranch }: ProjectView): boolean {
  return defaultBranch !== null && (defaultBranch.state === 'failed' || defaultBranch.failed.length > 0);
}

function projectItem(project: ProjectView, builders: BuilderView[], actions: Actions): Item {
  const { name, defaultBranch, runningCount, stoppingCount, error } = project;
  // An older master, on another computer, does not count the builds that are stopping.
  const running = runningCount - (stoppingCount || 0);
  const state = isRed(project) ? 'failed' : (defaultBranch?.state ?? 'none');
  const facts = [
    [defaultBranch?.name, STATES[state]].filter(Boolean).join(' '),
    running > 0 && `${running} running`,
    stoppingCount > 0 && `${stoppingCount} stopping`,
    error && 'its poll failed',
  ];
  const page = path`/repositories/${name}`;
  const submenu: Item[] = [{ label: 'Show Project', click: () => actions.open(page) }];
  if (defaultBranch) {
    const commit = page + path`/commits/${defaultBranch.commit.revision}`;
    submenu.push({ label: 'Show Latest Commit', click: () => actions.open(commit) });
  }
  return {
    label: literal(`${name}: ${facts.filter(Boolean).join(', ')}`),
    submenu: [...submenu, SEPARATOR, ...builderItems(builders, actions)],
  };
}

function builderItems(builders: readonly BuilderView[], actions: Actions): Item[] {
  return listOf(
    builders.toSorted((a, b) => Number(isFailing(b)) - Number(isFailing(a))),
    (builder) => builderItem(builder, actions),
    () => actions.open('/builders'),
  );
}

function builderItem(builder: BuilderView, { open, post }: Actions): Item {
  const { name, lastBuild, parameters } = builder;
  const state = activityOf(builder);
  const page = path`/builders/${name}`;
  const facts = [lastBuild?.result ?? 'no builds', ...(state === 'idle' ? [] : [state])];
  const force: Item = parameters.some((parameter) => parameter.default === null)
    ? { label: 'Force…', click: () => open(page) }
    : {
        label: 'Force',
        click: () => post('/builders/:name/force', { reason: 'forced from the tray' }, { params: { name } }),
      };
  const submenu = [force, { label: 'Show Builder', click: () => open(page) }];
  if (lastBuild)
    submenu.push({ label: `Show #${lastBuild.number}`, click: () => open(buildPath(lastBuild)) });
  return { label: literal(`${name}: ${facts.join(', ')}`), submenu };
}

/** In a label, `&` marks the access key. */
function literal(text: string): string {
  return text.replaceAll('&', '&&');
}
