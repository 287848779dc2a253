import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';

const PATCH = '--- a.txt\n+++ a.txt\n@@ -1 +1 @@\n-one\n+fine\n';
const PICTURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 1, 2, 0xff, 0xfe, 13, 10]);

const farm = await BuildHarness.forFile();

const origin = await TestRepository.create(join(farm.folder, 'origin'));
await origin.commit({
  'a.txt': 'one\n',
  'logo.png': PICTURE,
  '.gitignore': '*.o\n',
});
await farm.start(`
  workers: { here: { type: local } }
  repositories: { widget: { type: git, url: ${origin.folder}, pollInterval: 0 } }
  schedulers:
    after: { type: triggerable, builders: tree }
    release: { type: dependent, upstream: after, builders: released }
  builders:
    tree:
      workers: here
      steps:
        - type: checkout
        - { name: check, command: '! grep -q broken a.txt' }
        - { name: deploy, command: 'true', sideEffects: true }
    parent: { workers: here, steps: [{ type: trigger, schedulers: after, waitForFinish: true }] }
    released: { workers: here, steps: [{ command: 'true' }] }
    typed: { workers: here, steps: [{ command: 'true' }] }`);

async function clone(name) {
  await execa('git', ['clone', '--quiet', origin.folder, join(farm.folder, name)]);
  return TestRepository.create(join(farm.folder, name));
}

const newest = async (builder) => farm.show((await farm.list(`/builders/${builder}/builds`))[0]);
const submit = async (body) =>
  farm.finished((await farm.client.post('/try', { builders: ['tree'], ...body })).buildset);
const base64 = (text) => Buffer.from(text).toString('base64');

test('a preview lists each file with its diff, unticked files stay out, and the folder is remembered', async () => {
  const { folder } = await clone('preview');
  await writeFile(join(folder, 'a.txt'), 'broken\n');
  await writeFile(join(folder, 'logo.png'), Buffer.of(0, 1));
  await writeFile(join(folder, 'notes.txt'), 'diff --git a/x b/x\n');
  await writeFile(join(folder, 'ignored.o'), '');

  expect(await farm.client.post('/try/preview', { folder })).toMatchObject({
    repository: 'widget',
    branch: 'main',
    builders: ['tree'],
    files: [
      { path: 'a.txt', status: 'modified', added: 1, removed: 1, diff: '@@ -1 +1 @@\n-one\n+broken\n' },
      { path: 'logo.png', added: null, diff: null },
      { path: 'notes.txt', status: 'untracked', diff: '@@ -0,0 +1 @@\n+diff --git a/x b/x\n' },
    ],
  });
  const set = await submit({ folder, exclude: ['a.txt', 'notes.txt'] });
  expect(set).toMatchObject({ result: 'success', try: true });
  expect((await farm.bytes(`/buildsets/${set.id}/patch`)).toString().match(/^diff .*/gm)).toEqual([
    'diff --git a/logo.png b/logo.png',
  ]);
  expect((await farm.client.get('/try')).folders[0]).toBe(folder);
});

test('a working folder that is pasted in quotes is found', async () => {
  const { folder } = await clone('quoted');
  expect(await farm.client.post('/try/preview', { folder: `"${folder}"` })).toMatchObject({
    repository: 'widget',
  });
});

test("a folder that is no clone of the farm's repositories is refused", async () => {
  const stranger = await TestRepository.create(join(farm.folder, 'stranger'));
  await expect(submit({ folder: stranger.folder })).rejects.toThrow(
    'is not a git working folder with a commit',
  );
  await stranger.commit({ 'other.txt': '' });
  await expect(submit({ folder: stranger.folder })).rejects.toThrow('None of its commits is in widget');
});

test("a try's children are tries, start no dependent build, and can be rebuilt after the mirror is deleted", async () => {
  const set = await submit({ patch: base64(PATCH), builders: ['parent'] });
  expect(set.result).toBe('success');
  expect(await newest('tree')).toMatchObject({ try: true, revision: set.revision });
  expect([await farm.list('/builders/released/builds'), await farm.list('/queue')]).toEqual([[], []]);

  await rm(join(farm.home, 'mirrors'), { recursive: true });
  const again = await farm.finished((await farm.client.post(`/buildsets/${set.id}/rebuild`)).buildset);
  expect(again).toMatchObject({ result: 'success', try: true, revision: set.revision });
});

test("a builder lists its repository's branches", async () => {
  await origin.git('branch', 'fix/größe');
  await farm.client.post('/repositories/widget/poll');
  expect(await farm.list('/builders/tree/branches')).toEqual(['fix/größe', 'main']);
  expect(await farm.list('/builders/typed/branches')).toEqual([]);
});
