import { readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { ChangeView } from '../../../main/model/views/starting/change.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { hgInFolders } from '../../support/vcs/distributed.ts';
import { Shell } from '../../support/vcs/origin.ts';

test('with a repository for each branch, a merge lists what it brought, and a stripped commit is not built', async () => {
  const farm = await newFarm();
  const shell = new Shell(farm);
  const origin = await hgInFolders.create(shell);
  const hg = (...args: string[]) => shell.run(join(shell.root, 'main'), 'hg', ...args);
  await origin.commit('main', { 'a.txt': 'one' }, 'First');
  const kept = await origin.commit('main', { 'a.txt': 'two' }, 'Second');
  await hg('clone', '--rev', '0', '.', '../topic');
  const topic = await origin.commit('topic', { 'b.txt': '' }, 'Topic');
  await farm.start(
    JSON.stringify({
      workers: { here: { type: 'local' } },
      repositories: { widget: { ...origin.entry, pollInterval: 0 } },
      builders: { a: { workers: 'here', steps: [{ type: 'checkout' }] } },
    }),
  );
  await farm.client.post('/repositories/widget/poll');

  await hg('pull', '../topic');
  await hg('merge');
  await hg('commit', '-m', 'Merge');
  await farm.client.post('/repositories/widget/poll');
  expect(await farm.list<ChangeView>('/changes')).toMatchObject([
    { branch: 'main', comments: 'Merge', files: ['b.txt'] },
    { branch: 'main', revision: topic },
  ]);

  await hg('debugstrip', '--no-backup', topic);
  expect(await farm.build('a')).toMatchObject({ result: 'success', revision: kept });
  expect(await farm.build('a', { branch: 'topic' })).toMatchObject({ result: 'success', revision: topic });
});

test('a branch wins over a tag of its name, and commits on two heads are each one change', async () => {
  const farm = await newFarm();
  const shell = new Shell(farm);
  const origin = await hgInFolders.create(shell);
  const folder = join(shell.root, 'main');
  const hg = (...args: string[]) => shell.run(folder, 'hg', ...args);
  await origin.commit('main', { 'a.txt': 'one' }, 'First');
  await hg('tag', '1.0');
  await hg('branch', '1.0');
  const fork = await origin.commit('main', { 'a.txt': 'two' }, 'Branch');
  await farm.start(
    JSON.stringify({
      workers: { here: { type: 'local' } },
      repositories: { widget: { type: 'hg', url: folder, pollInterval: 0 } },
      builders: { a: { workers: 'here', steps: [{ type: 'checkout' }] } },
    }),
  );
  expect(await farm.build('a', { branch: '1.0' })).toMatchObject({ result: 'success', revision: fork });

  async function commitOn(parent: string, name: string): Promise<string> {
    await farm.client.post('/repositories/widget/poll');
    await hg('update', parent);
    return origin.commit('main', { [name]: '' }, name);
  }
  const first = await commitOn(fork, 'A1');
  await commitOn(fork, 'B1');
  await commitOn(first, 'A2');
  await farm.client.post('/repositories/widget/poll');
  expect((await farm.list<ChangeView>('/changes')).map(({ comments }) => comments)).toEqual([
    'A2',
    'B1',
    'A1',
  ]);
});

test('a new branch gives all its commits, and one that is reopened only those since it was closed', async () => {
  const farm = await newFarm();
  const shell = new Shell(farm);
  const origin = await hgInFolders.create(shell);
  const folder = join(shell.root, 'main');
  const poll = () => farm.client.post('/repositories/widget/poll');
  await origin.commit('main', { 'a.txt': '' }, 'First');
  await farm.start(`repositories: { widget: { type: hg, url: "${folder}", pollInterval: 0 } }`);
  await poll();
  await shell.run(folder, 'hg', 'branch', 'topic');
  for (const name of ['A', 'B']) await origin.commit('main', { [name]: '' }, name);
  await poll();
  await shell.run(folder, 'hg', 'commit', '--close-branch', '-m', 'Close');
  await poll();
  for (const name of ['C', 'D']) await origin.commit('main', { [name]: '' }, name);
  await poll();
  expect((await farm.list<ChangeView>('/changes')).map(({ comments }) => comments).join()).toBe('D,C,B,A');
});

test("the master's clone and its store of tries repair themselves", async () => {
  const farm = await newFarm();
  const origin = await hgInFolders.create(new Shell(farm));
  const revision = await origin.commit('main', { 'a.txt': 'one\n' }, 'First');
  await farm.start(
    JSON.stringify({
      workers: { here: { type: 'local' } },
      repositories: { widget: { ...origin.entry, pollInterval: 0 } },
      builders: { a: { workers: 'here', steps: [{ type: 'checkout' }, { command: 'cat a.txt' }] } },
    }),
  );
  await farm.write('patch', '--- a/a.txt\n+++ b/a.txt\n@@ -1 +1 @@\n-one\n+two\n');
  const patch = ['--diff', join(farm.home, 'patch'), '--baserev', revision, '-p', '1'];
  expect(await farm.cli('try', ...patch, '-b', 'a', '--wait')).toMatchObject({ exitCode: 0 });

  const mirrors = join(farm.home, 'mirrors');
  for (const damaged of [/\/requires$|tries\/config$/, /00changelog\.i$|tries\/objects\/\w\w\//]) {
    for (const file of (await readdir(mirrors, { recursive: true })).filter((each) => damaged.test(each))) {
      await rm(join(mirrors, file));
      await writeFile(join(mirrors, file), 'rubbish'.repeat(20));
    }
    const { builds } = await farm.finished((await farm.client.post('/builders/a/builds/1/rebuild')).buildset);
    expect(await farm.show(builds[0])).toMatchObject({ result: 'success', text: '' });
    expect(await farm.text(builds[0], 'shell')).toBe('two\n');
    expect(await farm.build('a')).toMatchObject({ result: 'success', revision });
  }
});
