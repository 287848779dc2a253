import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import type { ChangeView } from '../../../main/model/views/starting/change.ts';
import { ROOT } from '../../support/farm.ts';
import { newFarm, sharedFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

const farm = await (await sharedFarm()).start('{}');
const latest = async () => (await farm.list<ChangeView>('/changes'))[0];

/** From another machine, as it were: in a folder of its own, with no home. */
function sendFrom(cwd: string, args: string[], input: string | Buffer = '') {
  const env = { ...farm.env, HEADRACE_HOME: join(cwd, 'none'), HEADRACE_TOKEN: farm.token };
  const cli = join(ROOT, 'dist', 'headrace.cjs');
  return execa(process.execPath, [cli, 'sendchange', ...args], { cwd, env, input, reject: false });
}

test('our flags, and a prefix, make a change', async () => {
  const { stdout } = await farm.cli(
    ...['sendchange', '--who=dev', '--branch=refs/heads/fix/größe', '--revision=abc', '--comments=Mend'],
    ...['--category=core', '--when=1799060400', '--prefix=trunk', '--json', 'trunk/ñ a.c', 'trunk2/b.c'],
  );
  expect([await latest()]).toMatchObject(JSON.parse(stdout).added);
  expect(await latest()).toMatchObject({
    ...{ who: 'dev', branch: 'fix/größe', revision: 'abc', comments: 'Mend', category: 'core' },
    ...{ when: '2027-01-04T11:00:00.000Z', files: ['ñ a.c'] },
  });
});

test("Buildbot's flags make a change, and --username signs nobody in", async () => {
  const flags = ['--master', new URL(farm.url).host, '--username', 'dev', '--revision_number', '42'];
  await sendFrom(
    farm.folder,
    [...flags, '--logfile', '-', 'a.c'],
    Buffer.from('Größe\r\n\r\nWhy\r\n', 'latin1'),
  );
  expect(await latest()).toMatchObject({
    who: 'dev',
    revision: '42',
    comments: 'Größe\n\nWhy',
    branch: null,
  });
});

test('.buildbot/options gives the master and the author, and a log may be empty', async () => {
  const tree = join(farm.folder, 'tree');
  await mkdir(join(tree, '.buildbot'), { recursive: true });
  await writeFile(
    join(tree, '.buildbot', 'options'),
    `master = '${new URL(farm.url).host}'\nusername = 'me'\n`,
  );
  await writeFile(join(tree, 'revision'), 'patch-42\n');
  await sendFrom(tree, ['--revision_file', 'revision', '--logfile', '-', 'a.c']);
  expect(await latest()).toMatchObject({ who: 'me', revision: 'patch-42', comments: '' });
});

test.for([
  [['--revision=1', '--revision_number=2'], 'cannot be used with'],
  [['--logfile=missing.txt'], 'The log file missing.txt cannot be used'],
  [['--when=noon'], 'Expected seconds since 1970'],
  [['--repository=widget'], 'no repository "widget"'],
])('%j is a wrong call', async ([flags, complaint]) => {
  const { exitCode, stderr } = await farm.cli('sendchange', ...flags, 'a.c');
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(complaint)]);
});

test("a commit is built once by hook and poll, across restarts, and within the repository's prefix", async () => {
  const own = await newFarm();
  const repository = await TestRepository.create(join(own.folder, 'widget'));
  await repository.commit({ 'a.c': '0' });
  await own.start(`
    repositories: { widget: { type: git, url: ../widget, pollInterval: 0, prefix: widget/ } }
    workers: { here: { type: local } }
    builders: { full: { workers: [here], mergeRequests: false, steps: [{ command: 'true' }] } }
    schedulers: { main: { type: change, branches: [main], builders: [full] } }`);
  await own.client.post('/farm/pause');
  const poll = () => own.client.post('/repositories/widget/poll');
  const send = async (revision: string, file = 'widget/a.c') =>
    (await own.cli('sendchange', '--revision', revision, file)).stdout;
  await poll();

  const first = await repository.commit({ 'a.c': '1' });
  expect(await send(first, 'gadget/a.c')).toBe(
    'None of the files is under the prefix, so there is no change.',
  );
  expect(await send(first)).toBe('The master has it as change 1.');
  const second = await repository.commit({ 'a.c': '2' });
  await own.stop('SIGKILL');
  await own.start();
  await poll();
  await own.stop('SIGKILL');
  await own.start();
  expect(await send(second)).toBe('The master had it already, as change 2.');

  expect(await own.list('/changes')).toMatchObject([
    { revision: second },
    { revision: first, branch: 'main', files: ['a.c'] },
  ]);
  await own.client.post('/farm/resume');
  await own.until(async () => (await own.list('/changes')).every(({ builds }) => builds[0]?.result));
  expect((await own.list('/changes')).map(({ builds, queued }) => builds.length + queued.length)).toEqual([
    1, 1,
  ]);
});
