import { expect, test } from 'vitest';
import { matcher } from '../../patterns/globs.ts';
import { importLines } from './import.fixture.ts';

test('schedulers keep their options, and follow a builder whose name had to change', async () => {
  const { farm, unfinished } = await importLines(`
from buildbot.scheduler import *
c['builders'].append({'name': 'py/3 (x)', 'slavename': 'here', 'factory': f})
first = Scheduler('first', None, 90, ['full', 'py/3 (x)'], properties={'quick': True})
c['schedulers'] = [Dependent('then', first, ['full']), first,
    AnyBranchScheduler('some', [None, 'v[1]'], 60, ['full']),
    Periodic('often', ['full'], 7200),
    Nightly(name='night', builderNames=['full'], hour=range(0, 24, 12), dayOfWeek=0, branch='next', onlyIfChanged=True),
    Try_Jobdir('tries', ['full'], jobdir='/srv/jobs')]`);
  expect(unfinished).toEqual([]);
  const builders = ['full'];
  expect(farm.schedulers).toEqual({
    first: {
      type: 'change',
      builders: ['full', 'py-3-x'],
      defaultBranch: true,
      treeStableTimer: '90s',
      properties: { quick: true },
    },
    then: { type: 'dependent', builders, upstream: 'first' },
    some: { type: 'change', builders, defaultBranch: true, branches: ['v\\[1\\]'], treeStableTimer: '1m' },
    often: { type: 'periodic', builders, periodicBuildTimer: '2h' },
    night: { type: 'nightly', builders, hour: [0, 12], dayOfWeek: 0, branch: 'next', onlyIfChanged: true },
    tries: { type: 'try', builders, jobdir: '/srv/jobs' },
  });
});

test('a filter watches the branches that it did in Buildbot, and none if part of it is lost', async () => {
  const names = ['main', 'mainline', 'release/1', 'release/1/fix', 'topic'];
  const cases: [string, string[]][] = [
    ["branch=['main', 'topic']", ['main', 'topic']],
    ["branch_re='main'", ['main', 'mainline']],
    ["branch_re='^(main|release/.*)$'", ['main', 'release/1', 'release/1/fix']],
    ["branch_not_eq='main'", names.slice(1)],
    ["branch_re=r'release/\\d+'", []],
    ["branch='main', filter_fn=lambda change: True", []],
    ['branch_fn=lambda name: True', []],
  ];
  const filters = cases.map(([filter]) => `util.ChangeFilter(${filter})`).join(', ');
  const { farm } = await importLines(`
c['schedulers'] = [schedulers.AnyBranchScheduler(name='s%d' % n, builderNames=['full'], change_filter=each)
                   for n, each in enumerate([${filters}])]`);
  const watched = Object.values(farm.schedulers).map(({ branches }) =>
    names.filter(matcher(branches as string[])),
  );
  expect(watched).toEqual(cases.map(([, expected]) => expected));
});

test('a scheduler hears no more than the pollers told it', async () => {
  const { farm } = await importLines(`
c['change_source'] = changes.GitPoller('/srv/kiln.git', branches=['main', 'next'])
f.addSteps([steps.Git(repourl='/srv/kiln/'), steps.Git(repourl='/srv/clay.git', workdir='clay')])
c['schedulers'] = [schedulers.AnyBranchScheduler(name='all', builderNames=['full'])]`);
  expect(farm.repositories).toEqual({
    kiln: { type: 'git', url: '/srv/kiln.git', pollInterval: '10m' },
    clay: { type: 'git', url: '/srv/clay.git', pollInterval: 0 },
  });
  expect(farm.schedulers.all).toMatchObject({ repository: 'kiln', branches: ['main', 'next'] });
});

test.each([
  ["project='stable'", ['master']],
  ["branch_re='.*'", ['master', 'develop']],
  ["branch_not_eq='master'", ['develop']],
  ["branch='hooked'", ['hooked']],
])('beside two pollers, the filter %s watches %j', async (filter, branches) => {
  const { farm } = await importLines(`
c['change_source'] = [changes.GitPoller('/srv/kiln.git', branches=['master'], project='stable'),
    changes.GitPoller('/srv/kiln.git', branches=['develop'], project='next')]
f.addStep(steps.Git(repourl='/srv/kiln.git'))
c['schedulers'] = [schedulers.AnyBranchScheduler(name='s', builderNames=['full'], change_filter=util.ChangeFilter(${filter}))]`);
  expect(farm.schedulers.s.branches).toEqual(branches);
});

test('a category that no change will have is listed', async () => {
  const { unfinished } = await importLines(`
c['schedulers'] = [schedulers.AnyBranchScheduler(name='pushes', builderNames=['full'], categories=['push'])]`);
  expect(unfinished).toEqual([
    expect.stringMatching(/^TODO 2: No repository or change source has one of its categories/),
  ]);
});

test("a ForceScheduler's questions become its builders' parameters", async () => {
  const { farm, unfinished } = await importLines(`
c['schedulers'] = [schedulers.ForceScheduler(name='force', builderNames=['full', 'gone'], properties=[
    util.StringParameter('note', label='Why'), util.IntParameter(name='jobs', default=4),
    util.ChoiceStringParameter(name='to', choices=['test', 'live'], default='test'),
    util.FileParameter('patch')])]`);
  expect(farm.schedulers).toBeUndefined();
  expect(farm.builders.full.parameters).toEqual({
    note: { description: 'Why', default: '' },
    jobs: { type: 'integer', default: '4' },
    to: { choices: ['test', 'live'], default: 'test' },
  });
  expect(unfinished).toEqual([
    expect.stringMatching(/^TODO 2: "gone" is left out/),
    expect.stringMatching(/^TODO 5: FileParameter is not carried over/),
  ]);
});
