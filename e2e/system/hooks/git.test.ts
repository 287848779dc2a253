import { readdir, readFile } from 'node:fs/promises';
import { expect, onTestFinished, test } from 'vitest';
import { hookBench } from './hooks.fixture.ts';

const commit = (name: string) => `echo ${name} > '${name}'; git add .; git commit -qm 'Add ${name}'`;

test('a commit makes the master poll that repository, and a master that hangs or is gone blocks none', async () => {
  const { farm, sh, path, install, changes } = await hookBench();
  await sh(`git init -qb main other; git init -qb main widget; cd widget; ${commit('first')}`);
  const entry = (name: string) => ({ type: 'git', url: path(name), pollInterval: 0 });
  await farm.start(JSON.stringify({ repositories: { widget: entry('widget'), other: entry('other') } }));
  await farm.client.post('/repositories/widget/poll');
  expect(await install('widget')).toContain('At each commit, the master polls widget.');
  await sh(`cd widget; ${commit('heard')}`);
  expect(await changes()).toMatchObject([{ repository: 'widget', branch: 'main', files: ['heard'] }]);

  await install('widget', '--timeout=200ms');
  farm.master.kill('SIGSTOP');
  onTestFinished(() => farm.stop('SIGKILL'));
  expect((await sh(`cd widget; ${commit('hung')}`)).stderr).toContain('has not answered in 0.2 s');
  await farm.stop('SIGKILL');
  await install('widget');
  expect((await sh(`cd widget; ${commit('gone')}`)).stderr).toContain('Headrace was not told');

  await farm.start();
  await farm.client.post('/repositories/widget/poll');
  expect((await changes()).flatMap(({ files }) => files)).toEqual(['heard', 'hung', 'gone']);
});

test('a push is sent by a token, after the hook that was there, which comes back on removal', async () => {
  const { farm, sh, path, install, program, changes } = await hookBench();
  await farm.start('{}');
  await sh('git init -q --bare --template= origin.git; git init -qb main work');
  const theirs = '#!/bin/sh\n{ basename "$0"; cat; } >> ../heard\nexit 3\n';
  await program('origin.git/hooks/post-receive', theirs);
  const { token } = await farm.addUser('hook', 'report');
  const access = ['--home', path('nowhere'), '--master', farm.url, '--token'];
  await expect(install('origin.git', ...access, 'wrong')).rejects.toThrow(/token/);
  await install('origin.git', '--category=first');
  await install('origin.git', ...access, token);
  expect(await readFile(path('origin.git/hooks/post-receive'), 'utf8')).not.toContain(token);

  await sh(`cd work; ${commit('a')}; ${commit('ñ b')}; git tag -am One v1; git push -q ../origin.git main v1
    git checkout -qb fix/größe; ${commit('c')}; git push -q ../origin.git HEAD`);
  expect(await changes()).toMatchObject([
    { who: 'dev <dev@example.org>', branch: 'main', files: ['a'], comments: 'Add a', category: null },
    { branch: 'main', files: ['ñ b'] },
    { branch: 'refs/tags/v1', files: [], revision: (await sh('git -C work rev-parse main')).stdout },
    { branch: 'fix/größe', files: ['c'], revision: (await sh('git -C work rev-parse HEAD')).stdout },
  ]);
  expect(await readFile(path('heard'), 'utf8')).toMatch(
    /^post-receive\n.* refs\/heads\/main\n.* refs\/tags\/v1\n/,
  );

  await farm.cli('hook', 'remove', path('origin.git'));
  expect(await readdir(path('origin.git/hooks'))).toEqual(['post-receive']);
  expect(await readdir(path('origin.git'))).not.toContain('headrace.token');
  expect(await readFile(path('origin.git/hooks/post-receive'), 'utf8')).toBe(theirs);
});

test('commits, rebases and merges in a work tree are sent, and a poll adds nothing to them', async () => {
  const { farm, sh, path, install, changes } = await hookBench();
  await sh(`git init -qb main widget; cd widget; ${commit('first')}; git branch topic; ${commit('second')}`);
  await farm.start(
    JSON.stringify({ repositories: { widget: { type: 'git', url: path('widget'), pollInterval: 0 } } }),
  );
  await farm.client.post('/repositories/widget/poll');
  await install('widget', '--send');
  await sh(`cd widget; git checkout -q topic; ${commit('a')}; git rebase -q main
    git checkout -q main; git merge -q topic`);
  await farm.client.post('/repositories/widget/poll');
  expect((await changes()).map(({ branch, files }) => `${branch} ${files}`)).toEqual([
    'topic a',
    'topic second',
    'topic a',
    'main a',
  ]);
});

test('where a hook of the user would suffer, nothing is installed', async () => {
  const { sh, path, install, program } = await hookBench();
  await sh(
    'git init -q --template= shared; git -C shared config core.hooksPath .husky; git init -q --template= full',
  );
  await expect(install('shared')).rejects.toThrow(/core.hooksPath .*\npost-receive: .* hook run /);
  for (const name of ['post-merge', 'post-merge.before-headrace'])
    await program(`full/.git/hooks/${name}`, '');
  await expect(install('full')).rejects.toThrow('are hooks of yours');
  expect(await readdir(path('full/.git/hooks'))).toHaveLength(2);
});
