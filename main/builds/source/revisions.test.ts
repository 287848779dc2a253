import { join } from 'node:path';
import { expect, test } from 'vitest';
import { untilRunning } from '../../../e2e/support/farm-state.ts';
import { gate } from '../../../e2e/support/gate.ts';
import { TestRepository } from '../../../e2e/support/git-repository.ts';
import type { Change } from '../../model/source/change.ts';
import { BuildHarness } from '../build-harness.fixture.ts';

async function prepare() {
  const farm = await BuildHarness.forTest();
  const repository = await TestRepository.create(join(farm.folder, 'project'));
  const first = await repository.commit({ 'a.c': 'one' });
  const head = `
repositories: { project: { type: git, url: ${repository.folder}, pollInterval: 0 } }
workers: { here: { type: local } }`;
  const poll = (): Promise<unknown> => farm.client.post('/repositories/project/poll');
  const push = async (files: Record<string, string>): Promise<string> => {
    const revision = await repository.commit(files);
    await poll();
    return revision;
  };
  return { farm, first, head, poll, push };
}

test('a set, its children, dependents and rebuilds all build one revision, though the branch moves', async () => {
  const { farm, first, head, push } = await prepare();
  const trigger = (name: string, more = ''): string =>
    `{ type: trigger, schedulers: ${name}, waitForFinish: true, ${more} }`;
  await farm.start(`${head}
x-plain: &plain { workers: [here], steps: [{ type: checkout }] }
builders:
  early: *plain
  late:
    workers: [here]
    steps:
      - command: ${gate(farm, 'late').wait}
      - type: checkout
      - ${trigger('same')}
      - ${trigger('latest', 'updateSourceStamp: false')}
  child: *plain
  scout: *plain
  pack: *plain
schedulers:
  daily: { type: periodic, periodicBuildTimer: 1d, builders: [early, late] }
  same: { type: triggerable, builders: [child] }
  latest: { type: triggerable, builders: [scout] }
  then: { type: dependent, upstream: daily, builders: [pack] }
`);
  await farm.buildWhen('early', 1);
  const second = await push({ 'a.c': 'two' });
  await gate(farm, 'late').open();
  await farm.buildWhen('pack', 1);
  await farm.client.post('/builders/early/builds/1/rebuild');

  const built = async (builder: string, number = 1) =>
    (await farm.buildWhen(builder, number)).properties.got_revision;
  const all = await Promise.all([
    built('early'),
    built('late'),
    built('child'),
    built('pack'),
    built('early', 2),
  ]);
  expect(all).toEqual(Array(5).fill(first));
  expect(await built('scout')).toBe(second);
  expect(await farm.client.get('/builders/pack')).toMatchObject({ queued: 0, recent: [{ number: 1 }] });
});

test('a newer commit supersedes a build, unless it has begun a step with side effects', async () => {
  const { farm, head, poll, push } = await prepare();
  const isCode = (change: Change) => change.files.some((file) => file.endsWith('.c'));
  farm.plugin = { functions: { isCode, never: () => false } };
  await farm.start(`${head}
builders:
  quick:
    workers: [here]
    cancelSuperseded: true
    mergeRequests: never
    steps:
      - command: ${gate(farm, 'test-%(buildnumber)s').wait}
      - command: ${gate(farm, 'deploy').wait}
        sideEffects: true
schedulers:
  commits: { type: change, defaultBranch: true, fileIsImportant: isCode, builders: [quick] }
`);
  await poll();
  const revisions = [await push({ 'a.c': 'two' })];
  await untilRunning(farm, 'quick');
  revisions.push(await push({ README: 'words' }), await push({ 'a.c': 'three' }));
  expect(await farm.buildWhen('quick', 1)).toMatchObject({
    result: 'cancelled',
    text: 'superseded by a newer commit',
  });

  await gate(farm, 'test-2').open();
  const newer = await untilRunning(farm, 'quick', 2, 1);
  expect(newer.changes.map(({ revision }) => revision)).toEqual(revisions);
  await push({ 'a.c': 'four' });
  await farm.until(async () => (await farm.list('/queue')).length === 1);
  await gate(farm, 'deploy').open();
  expect(await farm.finished(1)).toMatchObject({ result: 'success' });
  expect(await farm.show(newer)).toMatchObject({ result: 'success', revision: revisions[2] });
});

test('dependents keep to the newer commit, though its upstream build ends first', async () => {
  const { farm, head, poll, push } = await prepare();
  await farm.start(`${head.replace('here: { type: local }', 'here: { type: local }, there: { type: local }')}
builders:
  check:
    workers: [here, there]
    steps: [{ command: '${gate(farm, 'check-%(buildnumber)s').wait}' }]
  superseding: { workers: [here], cancelSuperseded: true, steps: [{ command: '${gate(farm, 'pack').wait}' }] }
  merging: { workers: [here], steps: [{ command: 'true' }] }
schedulers:
  commits: { type: change, defaultBranch: true, builders: [check] }
  then: { type: dependent, upstream: commits, builders: [superseding, merging] }
`);
  await farm.client.post('/builders/merging/pause');
  await poll();
  await push({ 'a.c': 'older' });
  await untilRunning(farm, 'check', 1);
  const newer = await push({ 'a.c': 'newer' });
  await gate(farm, 'check-2').open();
  await untilRunning(farm, 'superseding');
  await gate(farm, 'check-1').open();
  await farm.buildWhen('check', 1);
  await gate(farm, 'pack').open();
  await farm.client.post('/builders/merging/resume');

  for (const builder of ['superseding', 'merging'])
    expect(await farm.buildWhen(builder, 1)).toMatchObject({ result: 'success', revision: newer });
});
