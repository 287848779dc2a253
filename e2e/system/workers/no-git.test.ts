import * as fs from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { newFarm, sharedFarm } from '../../support/farm-fixture.ts';
import { ROOT } from '../../support/farm.ts';
import { TestRepository } from '../../support/git-repository.ts';

const LONG = `${'deep/'.repeat(30)}${'n'.repeat(120)}`;
const MODES = ['update', 'copy', 'clobber', 'export'];

const farm = await sharedFarm();
const origin = await TestRepository.create(join(farm.home, 'origin'));
await origin.commit({ first: '' });
// The worker has Node and what its bootstrap needs, and neither git nor tar.
const bin = join(farm.folder, 'bin');
fs.mkdirSync(bin);
fs.symlinkSync(process.execPath, join(bin, 'node'));
for (const tool of ['cat', 'chmod', 'mkdir', 'rm', 'sleep']) fs.symlinkSync(`/bin/${tool}`, join(bin, tool));
const builders = [
  ...MODES.map((mode) => `${mode}: { workers: w, steps: [{ type: checkout, mode: ${mode} }] }`),
  'tried: { workers: w, steps: [{ type: checkout }, { command: cat first }] }',
  'nested: { workers: w, steps: [{ type: checkout, submodules: true }] }',
  'fetching: { workers: w, steps: [{ type: checkout, fetch: worker }] }',
];
await farm.start(`
workers: { w: { type: command, command: [env, "PATH=${bin}", SHELL=/bin/false, /bin/sh], baseDir: work } }
repositories: { origin: { type: git, url: origin, pollInterval: 0 } }
builders: { ${builders.join(', ')} }`);

const at = (builder: string, path = '') => join(farm.folder, 'work', builder, 'build', path);
const read = (builder: string, path: string) => fs.readFileSync(at(builder, path), 'utf8');

test('the tree is that of a checkout: names, links, modes, line ends, and files that releases leave out', async () => {
  fs.writeFileSync(join(origin.folder, 'run'), '', { mode: 0o755 });
  fs.writeFileSync(Buffer.from(join(origin.folder, 'not-\xff-utf8'), 'latin1'), 'bytes');
  fs.symlinkSync(LONG, join(origin.folder, 'link'));
  const revision = await origin.commit({
    '.gitattributes': 'tests export-ignore\nversion export-subst\n*.bat eol=crlf\n',
    'tests/ñ a.txt': 'kept',
    version: '$Format:%H$',
    'make.bat': 'a\n',
    big: Buffer.alloc(300_001, 'x'),
    [LONG]: 'far',
  });
  const build = await farm.build('clobber');
  expect(build).toMatchObject({ result: 'success', properties: { got_revision: revision } });
  expect((await farm.rows(build, 'checkout')).join('\n')).toContain('w has no git');

  const clone = join(farm.folder, 'clone');
  await origin.git('clone', '--quiet', '.', clone);
  fs.rmSync(join(clone, '.git'), { recursive: true });
  await execa('git', ['diff', '--no-index', '--exit-code', clone, at('clobber')], { cwd: farm.folder });
  expect(read('clobber', 'make.bat')).toBe('a\r\n');
  expect(['run', 'big'].map((name) => fs.statSync(at('clobber', name)).mode & 0o100)).toEqual([0o100, 0]);
});

test('update resets tracked files, deletes those that have gone, and leaves the rest untouched', async () => {
  await origin.commit({ same: '1', edited: '1', 'old/gone': '1', swap: 'file', 'out/a': '', 'out/b': '' });
  await farm.build('update');
  const before = fs.statSync(at('update', 'same')).mtimeMs;
  fs.writeFileSync(at('update', 'edited'), '2');
  fs.writeFileSync(at('update', 'built.o'), 'object');
  const outside = join(farm.folder, 'outside');
  fs.renameSync(at('update', 'out'), outside);
  fs.symlinkSync(outside, at('update', 'out'));

  await origin.commit({ 'old/gone': null, swap: null, 'swap/now': 'folder', 'out/a': null, 'out/c': '' });
  expect((await farm.build('update')).result).toBe('success');
  expect(['edited', 'built.o', 'swap/now'].map((path) => read('update', path))).toEqual([
    '1',
    'object',
    'folder',
  ]);
  expect(fs.existsSync(at('update', 'old'))).toBe(false);
  expect(fs.statSync(at('update', 'same')).mtimeMs).toBe(before);
  expect([fs.readdirSync(outside), fs.readdirSync(at('update', 'out'))]).toEqual([
    ['a', 'b'],
    ['b', 'c'],
  ]);
});

test.each(MODES.slice(1))('%s leaves nothing of the last build', async (mode) => {
  fs.mkdirSync(at(mode), { recursive: true });
  fs.writeFileSync(at(mode, 'built.o'), '');
  expect((await farm.build(mode)).result).toBe('success');
  expect(['built.o', 'first'].map((name) => fs.existsSync(at(mode, name)))).toEqual([false, true]);
});

test('damage to the mirror that shows only in the archive is repaired', async () => {
  expect(await farm.build('clobber')).toMatchObject({ result: 'success' });
  const mirrors = join(farm.home, 'mirrors');
  const blob = await origin.git('rev-parse', 'HEAD:first');
  fs.rmSync(join(mirrors, fs.readdirSync(mirrors)[0], 'objects', blob.slice(0, 2), blob.slice(2)));
  expect(await farm.build('clobber')).toMatchObject({ result: 'success' });
  expect(read('clobber', 'first')).toBe('');
});

test('a try build gets its patch', async () => {
  fs.writeFileSync(join(origin.folder, 'first'), 'tried');
  const command = [join(ROOT, 'dist/headrace.cjs'), 'try', '--builder', 'tried', '--wait'];
  await execa(process.execPath, command, { cwd: origin.folder, env: farm.env, extendEnv: false });
  expect(await farm.text({ builder: 'tried', number: 1 }, 'shell')).toBe('tried');
});

test('submodules come with it', async () => {
  const library = await TestRepository.create(join(farm.home, 'library'));
  await library.commit({ 'src/lib.c': 'library' });
  await origin.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '../library', 'vendor/lib');
  await origin.commit({});
  expect((await farm.build('nested')).result).toBe('success');
  expect(read('nested', 'vendor/lib/src/lib.c')).toBe('library');
});

test('fetching on the worker says that it needs git', async () => {
  const build = await farm.build('fetching');
  expect(build.result).toBe('failure');
  expect((await farm.rows(build, 'checkout')).join('\n')).toContain(
    'Install it there, or remove "fetch: worker"',
  );
});

test('a git that is too old counts as none', async () => {
  const old = '#!/bin/sh\ncase "$*" in *--version) echo git version 1.8.3.1 ;; *) exit 129 ;; esac\n';
  fs.writeFileSync(join(bin, 'git'), old, { mode: 0o755 });
  const build = await farm.build('clobber').finally(() => fs.rmSync(join(bin, 'git')));
  expect(build.result).toBe('success');
  expect((await farm.rows(build, 'checkout')).join('\n')).toContain('w has no git of version 2.18 or newer');
});

test('a master with no git says how to install it', async () => {
  const bare = await newFarm();
  bare.env.PATH = bin;
  await bare.start(`
workers: { w: { type: local } }
repositories: { origin: { type: git, url: "${origin.folder}" } }
builders: { b: { workers: w, steps: [{ type: checkout }] } }`);
  const advice = 'Install it, as with "apt install git"';
  expect(await bare.until(async () => (await bare.list('/repositories'))[0].error)).toContain(advice);
  expect((await bare.rows(await bare.build('b'), 'checkout')).join('\n')).toContain(advice);
});
