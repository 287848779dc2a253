import { expect, onTestFinished, test, vi } from 'vitest';
import type { Change } from '../model/change.ts';
import { Desk, farmOf } from '../queue/desk.fixture.ts';
import { change } from './change.ts';

const config = (options: object): string =>
  farmOf({ x: {} }, { schedulers: { commits: { type: 'change', builders: ['x'], ...options } } });

test('each commit restarts the timer of its own branch', async () => {
  const desk = await Desk.open(config({ treeStableTimer: '1m' }));
  desk.commit('m1');
  desk.commit('t1', { branch: 'topic' });
  desk.wait(59);
  desk.commit('m2');
  desk.wait(59);
  expect(desk.sets()).toMatchObject([{ branch: 'topic', revision: 't1' }]);
  desk.wait(1);
  expect(desk.sets()[1]).toMatchObject({ branch: 'main', revision: 'm2', changes: ['m1', 'm2'] });
});

test('a running timer survives a restart and a reload', async () => {
  const desk = await Desk.open(config({ treeStableTimer: '10m' }), { now: '2027-01-04T12:00Z' });
  desk.commit('r1');
  desk.restart('2027-01-04T12:04Z');
  await desk.configure(config({ treeStableTimer: '10m', properties: { kind: 'quick' } }));
  desk.wait(3600);
  expect(desk.sets()).toMatchObject([{ at: '2027-01-04T12:10Z', schedulerProperties: { kind: 'quick' } }]);
});

test('a change that arrives before any good configuration is built once there is one', async () => {
  const desk = new Desk();
  desk.commit('r1');
  await desk.configure(config({}));
  desk.restart();
  expect(desk.sets()).toMatchObject([{ changes: ['r1'] }]);
});

test.for([
  [{}, ['main', null, 'release/1', 'release/old', 'fix/größe']],
  [{ branch: 'main' }, ['main']],
  [{ defaultBranch: true }, ['main', null]],
  [{ defaultBranch: true, branches: 'fix/*' }, ['main', null, 'fix/größe']],
  [{ branches: ['release/*', '!release/old'] }, ['release/1']],
  [{ branches: ['!release/**'] }, ['main', 'fix/größe']],
] as const)('%j watches %j', async ([options, watched]) => {
  const desk = await Desk.open(config(options));
  for (const branch of ['main', null, 'release/1', 'release/old', 'fix/größe']) desk.commit('r', { branch });
  expect(desk.sets().map(({ branch }) => branch)).toEqual(watched);
});

test('changes of other categories and repositories are left out altogether', async () => {
  const repositories = { one: { type: 'git', url: '/one' }, two: { type: 'git', url: '/two' } };
  const commits = { type: 'change', builders: ['x'], repository: 'one', categories: ['code'] };
  const desk = await Desk.open(farmOf({ x: {} }, { repositories, schedulers: { commits } }));
  desk.commit('r1', { repository: 'one' });
  desk.commit('r2', { repository: 'one', category: 'docs' });
  desk.commit('r3', { repository: 'two', category: 'code' });
  desk.commit('r4', { repository: 'one', category: 'code' });
  expect(desk.sets()).toMatchObject([{ repository: 'one', changes: ['r4'] }]);
});

test.for([{ importantFiles: ['!**/*.md'] }, { importantFiles: 'src/**' }, { fileIsImportant: 'isCode' }])(
  'with %j an unimportant change starts no timer, and is carried into the next build',
  async (options) => {
    const isCode = ({ files }: Change): boolean => files.some((file) => file.endsWith('.c'));
    const desk = await Desk.open(config({ treeStableTimer: 60, ...options }), { functions: { isCode } });
    desk.commit('r1', { files: ['README.md'] });
    desk.wait(3600);
    desk.restart();
    desk.commit('r2', { files: ['docs/a.md', 'src/.hidden/a.c'] });
    desk.wait(30);
    desk.commit('r3', { files: ['docs/a.md'] });
    desk.wait(30);
    expect(desk.sets()).toMatchObject([{ revision: 'r3', changes: ['r1', 'r2', 'r3'] }]);
  },
);

test('when the function throws, the change is built and the scheduler says why', async () => {
  const broken = (): never => {
    throw new Error('no files');
  };
  const desk = await Desk.open(config({ fileIsImportant: 'broken' }), { functions: { broken } });
  desk.commit('r1');
  expect(desk.running()).toEqual(['x #1']);
  expect(desk.schedulers.status('commits').error).toBe(
    'broken threw, so the change counts as important: no files',
  );
});

test('of changes that arrive together, one for which a scheduler throws costs only itself', async () => {
  const desk = await Desk.open(config({}));
  const blank = { repository: null, who: '', category: null, comments: '', committedAt: 0, files: [] };
  const changes = ['one', 'two', 'three'].map((branch) =>
    desk.store.changes.add({ ...blank, branch, revision: branch, onDefaultBranch: false }, 0),
  );
  const { onChange } = change;
  const hook = vi.spyOn(change, 'onChange').mockImplementation((scheduler, arrived) => {
    onChange(scheduler, arrived);
    if (arrived.branch === 'two') throw new Error('no');
  });
  onTestFinished(() => hook.mockRestore());
  desk.schedulers.onChange(...changes);
  desk.wait(0);
  expect(desk.sets().map(({ branch }) => branch)).toEqual(['one', 'three']);
});

test('hundreds of branches that are due together are all built, a hundred each second', async () => {
  const desk = await Desk.open(config({ treeStableTimer: 60 }));
  for (let count = 0; count < 150; count++) desk.commit('r', { branch: `b${count}` });
  desk.wait(60);
  expect(desk.sets()).toHaveLength(100);
  desk.wait(1);
  expect(desk.sets()).toHaveLength(150);
});
