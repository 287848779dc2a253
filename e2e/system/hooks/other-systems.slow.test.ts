import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { readRevisionFile } from '../../../main/buildbot/flags/revision-file.ts';
import { hookBench } from './hooks.fixture.ts';

const WHO = 'dev <dev@example.org>';

test("Mercurial sends commits and pushes, beside the user's hook, and commits with no master", async () => {
  const { farm, sh, path, install, changes } = await hookBench();
  await farm.start('{}');
  const theirs = '[hooks]\ncommit = touch ../heard';
  await sh(`hg init origin; printf '${theirs}' > origin/.hg/hgrc`);
  await install('origin');
  await install('origin');
  await sh(`cd origin; touch 'ñ a'; hg commit -qAm Größe; hg clone -q . ../work; cd ../work
    touch b; hg commit -qAm b; hg branch -q stable; touch c; hg commit -qAm c; hg push -q --new-branch`);
  expect(await changes()).toMatchObject([
    { who: WHO, branch: 'default', files: ['ñ a'], comments: 'Größe' },
    { branch: 'default', files: ['b'] },
    { branch: 'stable', files: ['c'], revision: (await sh('hg -R work log -r . -T{node}')).stdout },
  ]);
  expect(existsSync(path('heard'))).toBe(true);

  await farm.stop();
  expect((await sh('cd origin; touch d; hg commit -qAm d')).stderr).toContain('Headrace was not told');
  await farm.cli('hook', 'remove', path('origin'));
  expect(await readFile(path('origin/.hg/hgrc'), 'utf8')).toBe(theirs);
});

test("Subversion sends a change for each branch, beside the user's hook, and commits with no master", async () => {
  const { farm, sh, path, install, program, changes } = await hookBench();
  await farm.start('{}');
  await sh(`svnadmin create origin; svn checkout -q "file://$PWD/origin" work; cd work
    svn mkdir -q --parents trunk tags branches/stable; svn commit -qm Begin`);
  await program(
    'origin/hooks/post-commit',
    `#!${process.execPath}\nfs = require('fs'); fs.writeFileSync(process.argv[2] + '/heard', process.argv[3]);`,
  );
  await expect(install('work')).rejects.toThrow('is a Subversion working copy');
  await install('origin');
  await sh(`cd work; touch 'trunk/ñ a' branches/stable/b; svn add -q --force .; svn commit -q --username dev -m Größe
    svn copy -qm Tag ^/trunk ^/tags/1.0`);
  await install('origin', '--prefix=branches/stable', '--branch=stable');
  await sh('cd work; touch trunk/c branches/stable/d; svn add -q --force .; svn commit -qm Both');
  expect(await changes()).toMatchObject([
    { who: 'dev', revision: '2', branch: 'branches/stable', files: ['b'], comments: 'Größe' },
    { revision: '2', branch: 'trunk', files: ['ñ a'] },
    { revision: '4', branch: 'stable', files: ['d'] },
  ]);
  expect(await readFile(path('origin/heard'), 'utf8')).toBe('4');

  await farm.stop();
  const { stdout, stderr } = await sh('cd work; echo e > trunk/c; svn commit -m Unheard');
  expect(stdout + stderr).toMatch(/Committed revision 5.*Headrace was not told/s);
});

test('Bzr sends commits and what a server is pushed, only for its folders, and commits with no master', async () => {
  const { farm, sh, path, install, changes } = await hookBench();
  await farm.start('{}');
  await sh('brz init-shared-repo -q origin; brz init -q origin/trunk');
  await install('origin');
  const flags = ['--allow-writes', '--listen=127.0.0.1', '--port=0', `--directory=${path()}`];
  const server = execa('brz', ['serve', ...flags], { env: farm.env, extendEnv: false, reject: false });
  onTestFinished(async () => void (server.kill('SIGKILL'), await server));
  const port = /port: (\d+)/.exec(String(await once(server.stderr, 'data')))[1];
  await sh(`cd origin/trunk; touch 'ñ a'; brz add -q; brz commit -qm Größe
    brz branch -q . ../../work; cd ../../work
    touch b; brz add -q; brz commit -qm b; brz mv -q b c; brz commit -qm c; brz push -q bzr://127.0.0.1:${port}/origin/trunk`);
  expect(await changes()).toMatchObject([
    { who: WHO, revision: '1', branch: 'trunk', files: ['ñ a'], comments: 'Größe' },
    { revision: '2', files: ['b'] },
    { revision: '3', files: ['b', 'c'] },
  ]);

  await farm.stop();
  const { stderr } = await sh('cd origin/trunk; brz update -q; brz commit -qm Unheard --unchanged');
  expect(stderr).toContain('Headrace was not told');
  await farm.cli('hook', 'remove', path('origin'));
  expect(existsSync(join(farm.folder, '.config/breezy/plugins/headrace.py'))).toBe(false);
});

test.for([
  {
    type: 'hg',
    option: 'url',
    create: 'hg init origin; cd origin; touch first; hg commit -qAm first; hg branch -q stable',
    commit: 'cd origin; touch $file; hg commit -qAm $file',
    branch: 'stable',
  },
  {
    type: 'svn',
    option: 'baseUrl',
    create: `svnadmin create origin; svn checkout -q "file://$PWD/origin" work; cd work
      svn mkdir -q --parents trunk branches/stable; svn commit -qm first`,
    commit: 'cd work/branches/stable; touch $file; svn add -q $file; svn commit -qm Add',
    branch: 'branches/stable',
  },
  {
    type: 'bzr',
    option: 'url',
    create: 'brz init -q origin; brz commit -qm first --unchanged origin',
    commit: 'cd origin; touch $file; brz add -q; brz commit -qm $file',
    branch: null,
  },
])('with $type, a hook sets off a poll, and what it sends is what a poll finds', async (system) => {
  const { farm, sh, path, install, changes } = await hookBench();
  const { type, option, create, commit, branch } = system;
  await sh(create);
  await farm.start(
    JSON.stringify({ repositories: { widget: { type, pollInterval: 0, [option]: path('origin') } } }),
  );
  await farm.client.post('/repositories/widget/poll');
  const { token } = await farm.addUser('hook', 'report');

  expect(await install('origin', '--token', token)).toContain('the master polls widget');
  await sh(`file=polled; ${commit}`);
  expect(await changes()).toMatchObject([{ branch, files: ['polled'] }]);

  await install('origin', '--token', token, '--category=sent');
  await sh(`file=sent; ${commit}`);
  await farm.client.post('/repositories/widget/poll');
  expect(await changes()).toMatchObject([{ category: null }, { branch, files: ['sent'], category: 'sent' }]);
});

test.for(['Short', 'Größe\n\nWhy it is\n  so ] long'])(
  'a Darcs context stands for its newest patch: %j',
  async (log) => {
    const { sh, path } = await hookBench();
    const { stdout } = await sh(`darcs init -q; touch a; darcs record -qlam First -A dev a
    printf '${log}' > log; echo b > a; darcs record -qa --logfile log -A '${WHO}'
    darcs log --context > context; darcs log --last 1`);
    expect(stdout).toContain(`patch ${await readRevisionFile(path('context'))}\n`);
  },
);
