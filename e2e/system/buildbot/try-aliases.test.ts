import { userInfo } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import type { BuildView } from '../../../main/model/views/builds/build.ts';
import { ROOT } from '../../support/farm.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { writeFiles } from '../../support/vcs/origin.ts';

const PASSWORD = 'correct horse battery';
const farm = await sharedFarm();
const desk = join(farm.folder, 'desk');

beforeAll(async () => {
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  await origin.commit({ 'a.txt': 'one\n' });
  await origin.git('clone', '.', desk);
  await farm.start(`
    workers: { here: { type: local, allowUntrusted: true } }
    repositories: { widget: { type: git, url: ${origin.folder}, pollInterval: 0 } }
    schedulers: { tries: { type: try, users: [guest, ${userInfo().username}], builders: [a, b], jobdir: jobs } }
    builders:
      a: { workers: here, steps: [{ type: checkout }] }
      b: { workers: here, steps: [{ type: checkout }] }`);
  await farm.addUser('guest', 'force', PASSWORD);
});

async function tryWith(options: string, ...flags: string[]) {
  await writeFiles(farm.folder, { '.buildbot/options': options });
  const command = [join(ROOT, 'dist/headrace.cjs'), 'try', ...flags];
  return execa(process.execPath, command, { cwd: desk, env: farm.env, extendEnv: false, reject: false });
}

test('.buildbot/options says where to send a try, as whom, for which builders, and to wait', async () => {
  const options = [
    "try_connect = 'pb'",
    `try_master = '${new URL(farm.url).host}'`,
    "try_username = 'guest'",
    `try_password = '${PASSWORD}'`,
    "try_builders = ['b']",
    "try_vc = 'git'",
    'try_wait = True',
    'try_quiet = True',
  ];
  expect(await tryWith(options.join('\n'))).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/^Build set \d+: .*success$/),
  });
  expect(await farm.list<BuildView>('/builds')).toMatchObject([{ builder: 'b', reason: 'try by guest' }]);
});

test("Buildbot's flags reach a job folder, and come before the file", async () => {
  const flags = ['--connect=ssh', `--trydir=${join(farm.home, 'jobs')}`, '--builder=a', '--wait'];
  expect(await tryWith("try_connect = 'pb'\ntry_builders = ['b']", ...flags)).toMatchObject({ exitCode: 0 });
  expect(await farm.list<BuildView>('/builders/a/builds')).toMatchObject([
    { reason: `try by ${userInfo().username}` },
  ]);
});

test('a system that is not known is refused, with the choices', async () => {
  expect(await tryWith("try_vc = 'monotone'")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('Choose from git, svn'),
  });
});
