import { expect, test } from 'vitest';
import { fillPath } from '../../main/client/fill-path.ts';
import { trayMenu } from './tray-menu.ts';

function menuOf(builders, { paused = false, remote = undefined, projects = [] } = {}) {
  const done: unknown[] = [];
  const actions = {
    open: (path) => done.push(['open', path]),
    post: (path, _body, options = {}) => done.push(['post', fillPath(path, options)]),
  };
  const blank = {
    state: 'idle',
    lastResult: null,
    lastBuild: null,
    parameters: [],
    repositories: [],
    running: [{}],
  };
  const snapshot = builders && {
    farm: { paused, configErrors: [] },
    projects,
    builders: builders.map((builder) => ({ ...blank, ...builder })),
  };
  const items = trayMenu(snapshot, remote, actions).filter(({ label }) => label);
  return { done, items, labels: items.map(({ label }) => label) };
}

test('Force builds at once, or opens a builder that needs an answer', () => {
  const { items, done } = menuOf([{ name: 'a/b' }, { name: 'deploy', parameters: [{ default: null }] }]);
  for (const { submenu } of items) submenu?.[0].click();
  expect(done).toEqual([
    ['post', '/builders/a%2Fb/force'],
    ['open', '/builders/deploy'],
  ]);
});

test('of many builders, those that fail come first', () => {
  const failing = { name: 'R&D', state: 'building', lastResult: 'failure', lastBuild: { result: 'failure' } };
  const { labels } = menuOf([...Array(49).fill({ name: 'b' }), failing]);
  expect(labels.slice(2, 4)).toEqual(['R&&D: failure, building', 'b: no builds']);
  expect(labels.slice(-3)).toEqual(['35 More…', 'Pause the Farm', 'Quit']);
});

test('projects are listed with their state, the red ones first, and each holds its own builders', () => {
  const project = (name, state, failed, runningCount) => ({
    name,
    runningCount,
    defaultBranch: { name: 'main', state, failed, commit: { revision: 'abc' } },
  });
  const projects = [project('site', 'passed', [], 0), project('widget', 'pending', ['unit'], 2)];
  const builders = [{ name: 'backup' }, { name: 'widget/unit', repositories: ['widget'] }];
  const { items, labels, done } = menuOf(builders, { projects });
  expect(labels.slice(2, 5)).toEqual([
    'widget: main failed, 2 running',
    'site: main passed',
    'backup: no builds',
  ]);
  expect(items[2].submenu.at(-1).label).toBe('widget/unit: no builds');
  for (const { click } of items[2].submenu.slice(0, 2)) click();
  expect(done).toEqual([
    ['open', '/repositories/widget'],
    ['open', '/repositories/widget/commits/abc'],
  ]);
});

test('a build that is being stopped is not called running or building', () => {
  const projects = [{ name: 'site', defaultBranch: null, runningCount: 3, stoppingCount: 1 }];
  const stopping = { name: 'a', state: 'building', running: [{ stopping: true }] };
  const busy = { name: 'b', state: 'building', running: [{ stopping: true }, {}] };
  expect(menuOf([stopping], { projects }).labels.slice(0, 4)).toEqual([
    'Stopping: a',
    'Open Headrace',
    'site: not built, 2 running, 1 stopping',
    'a: no builds, stopping',
  ]);
  expect(menuOf([stopping, busy]).labels[0]).toBe('Building: b');
});

test('a paused farm can be resumed', () => {
  const { items, done } = menuOf([], { paused: true });
  items.find(({ label }) => label === 'Resume the Farm').click();
  expect(done).toEqual([['post', '/farm/resume']]);
});

test('a remote master that does not answer leaves a way back', () => {
  expect(menuOf(undefined, { remote: 'https://ci.example.org' }).labels).toContain(
    'Back to This Computer’s Farm',
  );
});
