import { mkdir, readdir, rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { ActionMirrors, resolveRef } from '../../../main/vcs/git/action-mirrors.ts';
import { canMountExfat, exfatDisk } from '../../support/exfat-disk.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

const BRANCHES = ['Fix', 'fix', 'FIX/a', 'Feature/a', 'feature/b', 'say-"a|b"'];
const TAGS = ['V1', 'v1'];

/** A farm whose mirrors and builders' folders are on exFAT. In its origin, `file` holds the name of each ref. */
async function setUp() {
  const disk = await exfatDisk();
  const farm = await newFarm();
  await farm.start('{}');
  await farm.stop();
  for (const link of ['mirrors', 'base/sent', 'base/fetched']) {
    await mkdir(join(disk, link), { recursive: true });
    await mkdir(join(farm.home, link, '..'), { recursive: true });
    await symlink(join(disk, link), join(farm.home, link));
  }
  const origin = await TestRepository.create(join(farm.folder, 'owner/app'));
  const commits = new Map<string, string>();
  for (const name of [...BRANCHES, ...TAGS]) {
    commits.set(name, await origin.commit({ file: `${name}\n` }));
    await origin.git(TAGS.includes(name) ? 'tag' : 'branch', name);
  }
  await farm.start(`
    workers: { here: { type: local, baseDir: ${farm.home}/base, minFreeDisk: 0 } }
    repositories: { app: { type: git, url: ${origin.folder}, pollInterval: 0 } }
    builders:
      sent: { workers: here, steps: [{ type: checkout }, { name: cat, command: cat file }] }
      fetched: { workers: here, steps: [{ type: checkout, fetch: worker }, { name: cat, command: cat file }] }`);
  return { farm, origin, commits, mirrors: join(disk, 'mirrors') };
}

describe.runIf(canMountExfat)('on a disk that ignores case', () => {
  test('each branch and tag is built from its own commit, and a push is a change to its branch alone', async () => {
    const { farm, origin, commits, mirrors } = await setUp();
    for (const branch of ['Fix', 'fix', 'FIX/a', 'Feature/a', 'feature/b', ...TAGS])
      for (const builder of ['sent', 'fetched'])
        expect(await farm.text(await farm.build(builder, { branch }), 'cat')).toBe(`${branch}\n`);
    expect((await farm.list('/builders/sent/branches')).sort()).toEqual([...BRANCHES, 'main'].sort());

    await farm.client.post('/repositories/app/poll');
    await origin.git('checkout', 'fix');
    const revision = await origin.commit({});
    await farm.client.post('/repositories/app/poll');
    expect(await farm.list('/changes')).toMatchObject([{ branch: 'fix', revision }]);

    const actions = new ActionMirrors({ folder: farm.home, mirrors }, new AbortController().signal);
    const mirror = actions.of(farm.folder, 'owner/app');
    for (const ref of ['V1', 'v1', 'Fix', 'feature/b'])
      expect(await resolveRef(mirror, ref, true)).toEqual({ commit: commits.get(ref) });
    await expect(resolveRef(mirror, 'MAIN', true)).rejects.toThrow('has no tag or branch');
  });

  test('a mirror in which an earlier release mixed the names up heals, and a queued try is built', async () => {
    const { farm, origin, commits, mirrors } = await setUp();
    await farm.client.post('/farm/pause', {});
    const patch = Buffer.from('--- file\n+++ file\n@@ -1 +1 @@\n-fix\n+tried\n').toString('base64');
    const { buildset } = await farm.client.post('/try', { builders: ['sent'], branch: 'fix', patch });
    await farm.stop();

    const mirror = join(mirrors, (await readdir(mirrors))[0]);
    await rm(join(mirror, 'packed-refs'));
    const fetch = ['fetch', origin.folder, '+refs/heads/*:refs/heads/*'];
    await execa('git', ['--git-dir', mirror, ...fetch], { reject: false });

    await farm.start();
    await farm.client.post('/farm/resume', {});
    expect(await farm.finished(buildset)).toMatchObject({ result: 'success' });
    expect(await farm.text({ builder: 'sent', number: 1 }, 'cat')).toBe('tried\n');
    for (const revision of ['Fix', 'fix'])
      expect(await farm.build('sent', { revision })).toMatchObject({ revision: commits.get(revision) });
  });
});
