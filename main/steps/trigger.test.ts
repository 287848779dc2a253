import { expect, test } from 'vitest';
import { untilOnline, untilRunning, waiting } from '../../e2e/support/farm-state.ts';
import { gate } from '../../e2e/support/gate.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import type { LockView } from '../model/views/starting/queue.ts';

const config = (farm: BuildHarness, worker = ''): string => `
workers:
  here: { type: local, maxBuilds: 1, ${worker} }
  there: { type: local }
locks: { db: { maxCount: 2 } }
builders:
  parent:
    workers: [here]
    locks: [db]
    properties: { size: 3 }
    steps:
      - command: ${gate(farm, 'parent').wait}
      - type: trigger
        schedulers: [call]
        waitForFinish: true
        copyProperties: [size]
        setProperties: { run: "%(buildnumber)s", status: "%(status:-0)s" }
  child:
    workers: [here]
    locks: [db]
    steps:
      - command: ${gate(farm, 'child-%(run)s').wait}; exit %(status)s
  starter:
    workers: [there]
    steps: [{ type: trigger, schedulers: [call], setProperties: { run: never, status: 0 } }]
schedulers:
  call: { type: triggerable, builders: [child], properties: { kind: called } }
`;

async function start(): Promise<BuildHarness> {
  const farm = await BuildHarness.forTest();
  await farm.start(config(farm));
  await untilOnline(farm);
  return farm;
}

test('a failed child fails a parent that waits, and a stopped parent stops its child', async () => {
  const farm = await start();
  await Promise.all([gate(farm, 'parent').open(), gate(farm, 'child-1').open()]);
  const failed = await farm.build('parent', { properties: { status: 1 } });
  expect(failed.steps[1]).toMatchObject({ result: 'failure', text: 'call: failure' });

  await farm.force('parent');
  await untilRunning(farm, 'child', 2);
  await farm.client.post('/builders/parent/builds/2/stop');
  expect(await farm.buildWhen('parent', 2)).toMatchObject({
    result: 'cancelled',
    children: [{ result: 'cancelled', text: 'its parent parent #2 was stopped' }],
  });
  expect(await farm.list<LockView>('/locks')).toMatchObject([{ holders: [] }]);

  expect(await farm.build('starter')).toMatchObject({ result: 'success' });
  expect(await untilRunning(farm, 'child', 3)).toMatchObject({ parent: { builder: 'starter' } });
});

test('a worker that is drained, or has new settings, still runs the child that its build waits for', async () => {
  const farm = await start();
  await farm.force('parent');
  await untilRunning(farm, 'parent');
  await farm.reconfigure(config(farm, `baseDir: ${farm.folder}/moved`));
  await farm.force('parent');
  expect(await waiting(farm)).toEqual([
    'parent: worker here is finishing its builds, to connect with new settings',
  ]);
  await farm.client.post('/workers/here/drain');
  await Promise.all([
    gate(farm, 'parent').open(),
    gate(farm, 'child-1').open(),
    gate(farm, 'child-2').open(),
  ]);

  expect(await farm.buildWhen('parent', 1)).toMatchObject({ result: 'success' });
  await farm.stop();
  await farm.start();
  expect(await farm.client.get('/workers/here')).toMatchObject({ state: 'offline', hold: 'drained' });
  expect(await waiting(farm)).toEqual(['parent: worker here is drained']);
  await farm.client.post('/workers/here/resume');
  expect(await farm.buildWhen('parent', 2)).toMatchObject({ result: 'success' });
});

test('children of different parents do not merge, so each has the artifacts of its own', async () => {
  const farm = await BuildHarness.forTest();
  await farm.start(`
workers: { here: { type: local } }
builders:
  ports:
    workers: [here]
    matrix: { os: [linux, mac] }
    steps:
      - command: touch %(os)s.tgz
      - { type: upload, src: '*.tgz' }
      - { type: trigger, schedulers: [onward] }
  publish: { workers: [here], steps: [{ type: download, from: parent }, { command: 'ls; rm *.tgz' }] }
schedulers:
  commits: { type: change, builders: [ports] }
  onward: { type: triggerable, builders: [publish] }
`);
  await farm.client.post('/builders/publish/pause');
  await farm.client.post('/changes', { who: 'hook', revision: 'r1' });
  await farm.finished(1);
  await farm.client.post('/builders/publish/resume');

  const served = await Promise.all([2, 3].map(async (set) => (await farm.finished(set)).builds[0]));
  const listings = await Promise.all(served.map((build) => farm.text(build, 'shell')));
  expect(listings.sort()).toEqual(['linux.tgz\n', 'mac.tgz\n']);

  await farm.client.post('/builders/publish/pause');
  for (const set of [2, 3]) await farm.client.post(`/buildsets/${set}/rebuild`);
  await farm.client.post('/builders/publish/resume');
  await Promise.all([farm.finished(4), farm.finished(5)]);
  expect(await farm.list('/builders/publish/builds')).toHaveLength(4);
});

test("a scheduler's property overrides a parameter's default", async () => {
  const farm = await BuildHarness.forTest();
  await farm.start(`
workers: { here: { type: local } }
builders:
  deploy:
    workers: [here]
    parameters: { target: { default: staging }, note: { default: none } }
    steps: [{ command: 'true' }]
schedulers: { daily: { type: periodic, periodicBuildTimer: 1d, builders: [deploy], properties: { target: live } } }
`);
  expect(await farm.buildWhen('deploy', 1)).toMatchObject({
    properties: { target: 'live', note: 'none' },
    propertySources: { target: 'scheduler', note: 'default' },
  });
});
