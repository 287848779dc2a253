import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { BuildHarness } from '../../../main/builds/build-harness.fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { HookServer } from '../../support/hook-server.ts';

const CLI = join(import.meta.dirname, '..', '..', '..', 'dist', 'headrace.cjs');

/** The builder `test` exits with the status in the file `code`, which is 0 in the first commit. */
async function newFarm(sections = '', timer = 0, scheduled = 'test') {
  const farm = await BuildHarness.forTest();
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  const first = await origin.commit({ code: '0' }, { message: 'Begin\n\nWith a body.', author: 'ann' });
  await farm.start(`
    workers: { here: { type: local } }
    repositories: { widget: { type: git, url: ../origin, pollInterval: 0 } }
    builders:
      test: { workers: here, bisect: false, steps: [{ type: checkout }, { command: 'exit $(cat code)' }] }
      plain: { workers: here, properties: { code: 0 }, steps: [{ command: 'exit %(code)s' }] }
      special: { requires: [gpu], steps: [{ type: checkout }] }
    schedulers: { commits: { type: change, builders: [${scheduled}], treeStableTimer: ${timer} } }
    ${sections}`);
  const poll = () => farm.client.post('/repositories/widget/poll');
  await poll();
  return {
    ...{ farm, origin, first, poll },
    status: (query = {}) => farm.client.get('/repositories/widget/status', { query }),
    cli: (cwd: string, ...args: string[]) =>
      execa(process.execPath, [CLI, 'status', ...args], {
        cwd,
        env: farm.env,
        reject: false,
        stdin: 'ignore',
      }),
  };
}

test('a force of an unknown branch or revision is refused on request, and otherwise counts for nothing', async () => {
  const hooks = await new HookServer().start();
  onTestFinished(() => hooks.close());
  const { farm, origin, first } = await newFarm(
    `reporters: { hook: { type: webhook, url: ${hooks.url}, mode: all } }`,
  );
  await expect(farm.force('test', { branch: 'mian', verify: true })).rejects.toThrow('Did you mean "main"?');
  await expect(farm.force('test', { branch: 'mian', revision: first, verify: true })).rejects.toThrow(
    '"mian"',
  );
  await expect(farm.force('test', { revision: 'abc1234', verify: true })).rejects.toThrow(
    'has no revision "abc1234"',
  );

  for (const source of [{ branch: 'mian' }, { revision: 'abc1234' }])
    expect((await farm.build('test', source)).result).toBe('failure');
  expect(await farm.client.get('/builders/test')).toMatchObject({ lastResult: null, recent: [] });

  await origin.git('branch', 'unpolled');
  await farm.build('test', { branch: 'unpolled', verify: true });
  const { kind, build } = JSON.parse((await hooks.requests.next()).body);
  expect([kind, build.number]).toEqual(['finished', 3]);
});

test('a commit that is forced by its id, or fast-forwarded into main, has the same builds in every list', async () => {
  const { farm, origin, poll, status } = await newFarm();
  await origin.git('switch', '--create', 'topic');
  const revision = await origin.commit({ code: '1' });
  await poll();
  await farm.buildWhen('test', 1);
  await farm.build('test', { revision: revision.slice(0, 8) });
  expect((await farm.list('/grid'))[0]).toMatchObject({ branch: 'topic', builds: [{ number: 2 }] });

  await origin.git('switch', '--force-create', 'main');
  await poll();
  await farm.buildWhen('test', 3);
  const lists = (await farm.list('/changes')).map(({ builds }) => builds.map(({ number }) => number).join());
  expect(lists).toEqual(['1,2,3', '1,2,3']);
  expect(await farm.list('/grid')).toMatchObject([{ revision, branch: 'main', builds: [{ number: 3 }] }]);
  expect(await status({ revision: revision.slice(0, 8) })).toMatchObject({
    revision,
    builds: [{ number: 3 }],
  });
});

test('a branch moves with a hook or a forced build where nothing polls, and not with a report of an old commit', async () => {
  const { farm, origin, first, status } = await newFarm();
  const report = (revision: string) =>
    farm.client.post('/pushes', {
      changes: [{ who: 'ann', branch: 'main', revision, files: [], comments: '' }],
    });
  const second = await origin.commit({ code: '1' });
  await report(second);
  await farm.buildWhen('test', 1);
  await report(first);
  await farm.buildWhen('test', 2);
  expect(await status()).toMatchObject({ revision: second, state: 'failed' });

  const third = await origin.commit({ code: '0' });
  await farm.build('test');
  await farm.restart();
  expect(await status()).toMatchObject({ revision: third, state: 'passed' });
});

test('a builder with no source has its latest verdict', async () => {
  const { farm } = await newFarm();
  for (const [code, lastResult] of [
    [1, 'failure'],
    [0, 'success'],
  ]) {
    await farm.build('plain', { properties: { code } });
    expect(await farm.client.get('/builders/plain')).toMatchObject({ lastResult });
  }
});

test('a force of a builder with no checkout replaces its verdict on the tip of the branch', async () => {
  const { farm, origin, poll, status } = await newFarm('', 0, 'plain');
  const revision = await origin.commit({ code: '0' });
  await poll();
  await farm.buildWhen('plain', 1);
  await farm.build('plain', { properties: { code: 1 } });
  expect(await status()).toMatchObject({
    revision,
    state: 'failed',
    builds: [{ builder: 'plain', number: 2 }],
  });
});

test("a tag that is forced by its bare name is no branch's verdict", async () => {
  const { farm, origin, status } = await newFarm();
  await origin.git('tag', 'v1');
  await farm.build('test', { branch: 'v1' });
  expect([(await status()).state, (await farm.client.get('/builders/test')).lastResult]).toEqual([
    'none',
    null,
  ]);
});

test('the route has no status for what was never seen, and refuses an unknown repository or two questions', async () => {
  const { farm, status } = await newFarm();
  expect(await status({ branch: 'mian' })).toEqual({
    revision: null,
    state: 'none',
    builds: [],
    dueAt: null,
  });
  expect(await status({ revision: 'abcdef12' })).toMatchObject({ state: 'none', builds: [] });
  await expect(status({ branch: 'main', revision: 'abcdef12' })).rejects.toThrow(
    'either a branch or a revision',
  );
  await expect(farm.client.get('/repositories/wigdet/status')).rejects.toThrow('Did you mean "widget"?');
});

test('"status --commit" exits with 0 only for a commit that passed, and waits for one that was just pushed', async () => {
  const { farm, origin, first, cli } = await newFarm('', 1);
  expect(await cli(origin.folder, '--commit')).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining(`${first.slice(0, 10)} of widget has not been built`),
  });
  await farm.build('test');

  await origin.commit({ code: '3' });
  const failed = await cli(origin.folder, '--commit', '--wait');
  expect(failed.exitCode).toBe(1);
  expect(failed.stdout).toMatch(
    /of widget failed\.\n\nBUILDER +RESULT\ntest +✗ failure #2\n\n.*exit code 3/s,
  );

  expect((await cli(origin.folder, '--commit', 'HEAD~1')).exitCode).toBe(0);
  const outside = await cli(farm.home, '--commit', first.slice(0, 9), '--json');
  expect(JSON.parse(outside.stdout)).toMatchObject({
    repository: 'widget',
    revision: first,
    state: 'passed',
  });
  expect(await cli(origin.folder, '--wait')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('--commit'),
  });
});

test('a request that no worker could serve keeps its commit pending, and says why', async () => {
  const { farm, origin, status, cli } = await newFarm();
  await farm.force('special');
  const stuck = await farm.until(async () => (await status()).builds[0]?.stuck);
  expect(stuck).toContain('gpu');
  expect(await cli(origin.folder, '--commit')).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining(`stuck: ${stuck}`),
  });
});
