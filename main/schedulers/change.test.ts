import { expect, onTestFinished, test, vi } from 'vitest';
import type { Change } from '../model/source/change.ts';
import { QueueHarness, farmOf } from '../queue/queue-harness.fixture.ts';
import { change } from './change.ts';

const config = (options: object): string =>
  farmOf({ x: {} }, { schedulers: { commits: { type: 'change', builders: ['x'], ...options } } });

test('each commit restarts the timer of its own branch', async () => {
  const harness = await QueueHarness.open(config({ treeStableTimer: '1m' }));
  harness.commit('m1');
  harness.commit('t1', { branch: 'topic' });
  harness.wait(59);
  harness.commit('m2');
  harness.wait(59);
  expect(harness.sets()).toMatchObject([{ branch: 'topic', revision: 't1' }]);
  harness.wait(1);
  expect(harness.sets()[1]).toMatchObject({ branch: 'main', revision: 'm2', changes: ['m1', 'm2'] });
});

test('a change that waits for the timer is due when the first scheduler will submit it', async () => {
  const waits = (treeStableTimer: string) => ({ type: 'change', builders: ['x'], treeStableTimer });
  const schedulers = { slow: waits('10m'), quick: waits('1m') };
  const harness = await QueueHarness.open(farmOf({ x: {} }, { schedulers }), { now: '2027-01-04T12:00Z' });
  const dueTimes = () => [...harness.schedulers.dueTimes().values()];
  harness.commit('r1');
  harness.wait(30);
  harness.commit('r2');
  expect(dueTimes()).toEqual(Array(2).fill(Date.parse('2027-01-04T12:01:30Z')));
  harness.wait(60);
  expect(dueTimes()).toEqual(Array(2).fill(Date.parse('2027-01-04T12:10:30Z')));
  harness.wait(600);
  expect(dueTimes()).toEqual([]);
});

test('a running timer survives a restart and a reload', async () => {
  const harness = await QueueHarness.open(config({ treeStableTimer: '10m' }), { now: '2027-01-04T12:00Z' });
  harness.commit('r1');
  harness.restart('2027-01-04T12:04Z');
  await harness.configure(config({ treeStableTimer: '10m', properties: { kind: 'quick' } }));
  harness.wait(3600);
  expect(harness.sets()).toMatchObject([{ at: '2027-01-04T12:10Z', schedulerProperties: { kind: 'quick' } }]);
});

test('a change that arrives before any good configuration is built once there is one', async () => {
  const harness = new QueueHarness();
  harness.commit('r1');
  await harness.configure(config({}));
  harness.restart();
  expect(harness.sets()).toMatchObject([{ changes: ['r1'] }]);
});

test.for([
  [{}, ['main', null, 'release/1', 'release/old', 'fix/größe']],
  [{ branch: 'main' }, ['main']],
  [{ defaultBranch: true }, ['main', null]],
  [{ defaultBranch: true, branches: 'fix/*' }, ['main', null, 'fix/größe']],
  [{ branches: ['release/*', '!release/old'] }, ['release/1']],
  [{ branches: ['!release/**'] }, ['main', 'fix/größe']],
] as const)('%j watches %j', async ([options, watched]) => {
  const harness = await QueueHarness.open(config(options));
  for (const branch of ['main', null, 'release/1', 'release/old', 'fix/größe'])
    harness.commit('r', { branch });
  expect(harness.sets().map(({ branch }) => branch)).toEqual(watched);
});

test.for([
  [{}, ['main']],
  [{ branches: ['**', 'refs/**'] }, ['main']],
  [{ branches: ['!refs/tags/v1'] }, ['main']],
  [{ tags: 'v*', importantFiles: 'docs/**' }, ['refs/tags/v1', 'refs/tags/v2-rc']],
  [{ tags: ['!*-rc'], branch: 'main' }, ['main', 'refs/tags/v1', 'refs/tags/lib/v1']],
  [{ branches: ['refs/tags/v*', '!**/*-rc'] }, ['refs/tags/v1']],
] as const)('of a branch and three tags, %j builds %j', async ([options, watched]) => {
  const harness = await QueueHarness.open(config(options));
  for (const branch of ['main', 'refs/tags/v1', 'refs/tags/v2-rc', 'refs/tags/lib/v1'])
    harness.commit('r', { branch });
  expect(harness.sets().map(({ branch }) => branch)).toEqual(watched);
});

test('a type of scheduler that does not ask for tags hears of none', async () => {
  const harness = await QueueHarness.open(config({ tags: '**' }));
  const hears = vi.spyOn(change, 'hearsTags', 'get').mockReturnValue(undefined);
  onTestFinished(() => hears.mockRestore());
  harness.commit('r', { branch: 'refs/tags/v1' });
  expect(harness.sets()).toEqual([]);
});

test('tags are refused where no watched repository is git', async () => {
  const repositories = { old: { type: 'svn', url: 'file:///old' } };
  const commits = { type: 'change', builders: ['x'], tags: 'v*' };
  await expect(
    QueueHarness.open(farmOf({ x: {} }, { repositories, schedulers: { commits } })),
  ).rejects.toThrow('only the tags of git repositories');
});

test('changes of other categories and repositories are left out altogether', async () => {
  const repositories = { one: { type: 'git', url: '/one' }, two: { type: 'git', url: '/two' } };
  const commits = { type: 'change', builders: ['x'], repository: 'one', categories: ['code'] };
  const harness = await QueueHarness.open(farmOf({ x: {} }, { repositories, schedulers: { commits } }));
  harness.commit('r1', { repository: 'one' });
  harness.commit('r2', { repository: 'one', category: 'docs' });
  harness.commit('r3', { repository: 'two', category: 'code' });
  harness.commit('r4', { repository: 'one', category: 'code' });
  expect(harness.sets()).toMatchObject([{ repository: 'one', changes: ['r4'] }]);
});

test.for([{ importantFiles: ['!**/*.md'] }, { importantFiles: 'src/**' }, { fileIsImportant: 'isCode' }])(
  'with %j an unimportant change starts no timer, and is carried into the next build',
  async (options) => {
    const isCode = ({ files }: Change): boolean => files.some((file) => file.endsWith('.c'));
    const harness = await QueueHarness.open(config({ treeStableTimer: 60, ...options }), {
      functions: { isCode },
    });
    harness.commit('r1', { files: ['README.md'] });
    harness.wait(3600);
    harness.restart();
    harness.commit('r2', { files: ['docs/a.md', 'src/.hidden/a.c'] });
    harness.wait(30);
    harness.commit('r3', { files: ['docs/a.md'] });
    harness.wait(30);
    expect(harness.sets()).toMatchObject([{ revision: 'r3', changes: ['r1', 'r2', 'r3'] }]);
  },
);

test('when the function throws, the change is built and the scheduler says why', async () => {
  const broken = (): never => {
    throw new Error('no files');
  };
  const harness = await QueueHarness.open(config({ fileIsImportant: 'broken' }), { functions: { broken } });
  harness.commit('r1');
  expect(harness.running()).toEqual(['x #1']);
  expect(harness.schedulers.status('commits').error).toBe(
    'broken threw, so the change counts as important: no files',
  );
});

test('of changes that arrive together, one for which a scheduler throws costs only itself', async () => {
  const harness = await QueueHarness.open(config({}));
  const blank = { repository: null, who: '', category: null, comments: '', committedAt: 0, files: [] };
  const changes = ['one', 'two', 'three'].map((branch) =>
    harness.store.changes.add({ ...blank, branch, revision: branch, onDefaultBranch: false }, 0),
  );
  const { onChange } = change;
  const hook = vi.spyOn(change, 'onChange').mockImplementation((scheduler, arrived) => {
    onChange(scheduler, arrived);
    if (arrived.branch === 'two') throw new Error('no');
  });
  onTestFinished(() => hook.mockRestore());
  harness.schedulers.onChange(...changes);
  harness.wait(0);
  expect(harness.sets().map(({ branch }) => branch)).toEqual(['one', 'three']);
});

test('hundreds of branches that are due together are all built, a hundred each second', async () => {
  const harness = await QueueHarness.open(config({ treeStableTimer: 60 }));
  for (let count = 0; count < 150; count++) harness.commit('r', { branch: `b${count}` });
  harness.wait(60);
  expect(harness.sets()).toHaveLength(100);
  harness.wait(1);
  expect(harness.sets()).toHaveLength(150);
});
