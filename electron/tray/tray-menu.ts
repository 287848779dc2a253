import type { MenuItemConstructorOptions as Item } from 'electron';
import { buildPath, path } from '../../main/client/client.ts';
import type { BuilderView } from '../../main/model/views/builder.ts';
import type { Actions } from '../actions.ts';
import { type FarmSnapshot, isFailing, statusOf } from './farm-status.ts';

const MOST_LISTED = 15;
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

function farmItems({ farm, builders }: FarmSnapshot, actions: Actions): Item[] {
  const listed = builders
    .toSorted((a, b) => Number(isFailing(b)) - Number(isFailing(a)))
    .slice(0, MOST_LISTED)
    .map((builder) => builderItem(builder, actions));
  const rest = builders.length - listed.length;
  if (rest > 0) listed.push({ label: `${rest} More…`, click: () => actions.open('/builders') });
  const pause: Item = farm.paused
    ? { label: 'Resume the Farm', click: () => actions.post('/farm/resume', {}) }
    : { label: 'Pause the Farm', click: () => actions.post('/farm/pause', {}) };
  return [...listed, pause, SEPARATOR];
}

function builderItem({ name, state, lastBuild, parameters }: BuilderView, { open, post }: Actions): Item {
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
