import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import { findHome } from '../files/home.ts';

const farm = await BuildHarness.forFile();
const baseDir = join(farm.folder, 'work');
await farm.start('');
let projects = 0;

/** A new repository with one commit, and a builder of the same name that checks it out and runs `command`. */
async function project(command: string, { mode = 'update', url = '', scheduler = '' } = {}) {
  const name = `project${++projects}`;
  const origin = await TestRepository.create(join(farm.folder, name));
  const first = await origin.commit({ kept: '1', dropped: '1' });
  await farm.reconfigure(`
workers: { here: { type: local, baseDir: ${baseDir} } }
repositories: { ${name}: { type: git, url: "${url || origin.folder}", pollInterval: 0 } }
builders:
  ${name}: { workers: [here], steps: [{ type: checkout, mode: ${mode} }, { command: ${JSON.stringify(command)} }] }
schedulers: { ${scheduler && `s: { type: change, builders: [${name}], ${scheduler} }`} }`);
  async function output(body = {}) {
    const build = await farm.build(name, body);
    expect(build).toMatchObject({ result: 'success', text: '' });
    return (await farm.text(build, 'shell')).trim().split(/\s+/).join(' ');
  }
  const poll = () => farm.client.post(`/repositories/${name}/poll`);
  return { name, origin, first, output, poll, workdir: join(baseDir, name, 'build') };
}

test.each([
  ['update', '.git kept made 2'],
  ['copy', '.git kept 2'],
  ['clobber', '.git kept 2'],
  ['export', 'kept 2'],
])('the second build in mode %s finds: %s', async (mode, expected) => {
  const { origin, output } = await project('LC_ALL=C ls -A; cat kept; touch made; echo edited >kept', {
    mode,
  });
  await output();
  await origin.commit({ kept: '2', dropped: null });
  expect(await output()).toBe(expected);
});

test('a build gets the branch or the revision that it asks for, and knows it as got_revision', async () => {
  const { origin, first, output } = await project('echo %(got_revision)s; git rev-parse --abbrev-ref HEAD');
  await origin.git('checkout', '-b', 'fix/größe');
  const fix = await origin.commit({ 'ñ a.txt': '' });
  expect(await output({ branch: 'fix/größe' })).toBe(`${fix} fix/größe`);
  expect(await output({ revision: first.slice(0, 7) })).toBe(`${first} HEAD`);
  expect(await output({ revision: 'HEAD~1' })).toBe(`${first} HEAD`);
  await origin.git('branch', '-m', 'fix');
  expect(await output({ branch: 'fix' })).toBe(`${fix} fix`);
});

test.each([
  [{ branch: 'mian' }, 'there is no branch "mian". Did you mean "main"?'],
  [{ revision: 'abcdef0' }, 'has no revision "abcdef0"'],
])('a build of %j fails, says why and halts', async (body, text) => {
  const { name } = await project('true');
  expect((await farm.build(name, body)).steps).toMatchObject([
    { result: 'failure', text: expect.stringContaining(text) },
    { result: 'skipped' },
  ]);
});

test.each([
  ['a stale index.lock', (git: string) => writeFile(join(git, 'index.lock'), '')],
  ['a stale HEAD.lock', (git: string) => writeFile(join(git, 'HEAD.lock'), '')],
  ['lost objects', (git: string) => rm(join(git, 'objects', 'pack'), { recursive: true })],
])('a checkout recovers from %s', async (_damage, damage) => {
  const { origin, output, workdir } = await project('git rev-parse HEAD');
  await output();
  await damage(join(workdir, '.git'));
  const revision = await origin.commit({ kept: '2' });
  expect(await output()).toBe(revision);
});

test('git describe follows the tags that are put on, or taken off, a commit that was built before', async () => {
  const { origin, first, output } = await project('git describe --always --abbrev=40');
  await output();
  await origin.git('tag', '-a', 'v1', '-m', 'One');
  expect(await output()).toBe('v1');
  await origin.git('tag', '-d', 'v1');
  expect(await output()).toBe(first);
});

test('a topic can be compared with origin/main, and its sparse checkout does not reach the next build', async () => {
  const { origin, output } = await project(
    'ls; git diff --name-only origin/main...HEAD; git remote get-url origin; git sparse-checkout set app',
  );
  await origin.commit({ 'app/a': '', 'lib/b': '' });
  await origin.git('switch', '-c', 'topic');
  await origin.commit({ 'app/a': '2' });
  await origin.git('switch', 'main');
  expect(await output({ branch: 'topic' })).toBe(`app dropped kept lib app/a ${origin.folder}`);
  expect(await output()).toBe(`app dropped kept lib ${origin.folder}`);
});

test('a shallow origin is built, before and after it gets the rest of its history', async () => {
  const shallow = join(farm.folder, 'shallow');
  const { origin, output } = await project('git fsck --no-dangling && cat kept', { url: shallow });
  await origin.commit({ kept: '2' });
  await origin.git('clone', '--depth=1', `file://${origin.folder}`, shallow);
  expect(await output()).toBe('2');
  await origin.commit({ kept: '3' });
  await origin.git('-C', shallow, 'pull', '--unshallow');
  expect(await output()).toBe('3');
});

test('a build blames the authors of its commits, those that the file filter passed over too', async () => {
  const { name, origin, poll } = await project('true', { scheduler: 'importantFiles: ["src/**"]' });
  await poll();
  await origin.commit({ 'docs/a.md': '' }, { author: 'writer' });
  await poll();
  const revision = await origin.commit({ 'src/a.c': '' }, { author: 'coder' });
  await poll();
  expect(await farm.buildWhen(name, 1)).toMatchObject({
    blame: ['coder <coder@example.org>', 'writer <writer@example.org>'],
    properties: { branch: 'main', revision, got_revision: revision, scheduler: 's' },
  });
});

test('the password in a URL is in no answer and no log', async () => {
  const { name, poll } = await project('true', { url: `file://ci:hunter2@${farm.folder}/missing` });
  const pollError = await poll().catch((error) => error.message);
  const build = await farm.build(name);
  const shown = [pollError, build, await farm.rows(build, 'checkout'), await farm.list('/repositories')];
  expect(build.text).toContain('Cannot read file://ci:***@');
  expect(JSON.stringify(shown)).not.toContain('hunter2');
});

test("the user's hooks and choice of hash are for their own repositories", async () => {
  const own = await BuildHarness.forTest();
  await (await TestRepository.create(join(own.home, 'origin'))).commit({ kept: '1' });
  for (const hook of ['post-checkout', 'reference-transaction'])
    await writeFile(join(own.folder, hook), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
  await writeFile(join(own.folder, '.gitconfig'), `[core]\nhooksPath = ${own.folder}\n`);
  own.env.GIT_DEFAULT_HASH = 'sha256';
  await own.start(`
workers: { here: { type: local } }
repositories: { origin: { type: git, url: origin, pollInterval: 0 } }
builders: { b: { workers: here, steps: [{ type: checkout }] } }`);
  expect(await own.build('b')).toMatchObject({ result: 'success' });
});

test('Git LFS for Windows, which takes /dev/null for a relative path, leaves no hooks in the tree', async () => {
  const own = await BuildHarness.forTest();
  const origin = await TestRepository.create(join(own.home, 'origin'));
  await origin.commit({ large: 'pointer', '.gitattributes': 'large filter=large' });
  // Its filter installs its hooks at every run, and ignores a failure to.
  const filter =
    'hooks=./$(git config core.hooksPath); mkdir -p $hooks && : >$hooks/post-checkout; echo content';
  await writeFile(join(own.folder, '.gitconfig'), `[filter "large"]\nsmudge = "${filter}"\n`);
  await own.start(`
workers: { here: { type: local } }
repositories: { origin: { type: git, url: origin, pollInterval: 0 } }
builders: { b: { workers: here, steps: [{ type: checkout }, { command: 'cat large; find . -name post-checkout' }] } }`);
  expect(await own.text(await own.build('b'), 'shell')).toBe('content\n');
});

test('a checkout that another release began is built again', async () => {
  const own = await BuildHarness.forTest();
  await (
    await TestRepository.create(join(own.home, 'origin'))
  ).commit({ kept: '1', '.gitattributes': 'kept filter=hold' });
  const [began, mayEnd] = [join(own.folder, 'began'), join(own.folder, 'may-end')];
  await execa('mkfifo', [began]);
  const hold = `test -e ${mayEnd} || { echo >${began}; sleep 600; }; cat`;
  await writeFile(join(own.folder, '.gitconfig'), `[filter "hold"]\nsmudge = "${hold}"\n`);
  await own.start(`
workers: { here: { type: local } }
repositories: { origin: { type: git, url: origin, pollInterval: 0 } }
builders: { b: { workers: here, steps: [{ type: checkout }] } }`);
  await own.force('b');
  await readFile(began);
  await own.stop();
  await writeFile(mayEnd, '');
  const database = new Sqlite(findHome(own.home).database);
  database.exec("UPDATE effects SET fingerprint = 'of another release' WHERE sequence = 3");
  database.close();

  await own.start();
  expect(await own.buildWhen('b', 1)).toMatchObject({ result: 'retry' });
  expect(await own.buildWhen('b', 2)).toMatchObject({ result: 'success' });
});
