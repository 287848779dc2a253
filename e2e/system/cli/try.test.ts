import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT, TestFarm } from '../../support/farm.ts';
import { TestRepository } from '../../support/git-repository.ts';

const PICTURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 1, 2, 0xff, 0xfe, 13, 10]);
const LIST_TREE = 'find . -name .git -prune -o -type f -print | LC_ALL=C sort | xargs -d "\\n" cksum';

let farm: TestFarm;
let origin: TestRepository;

beforeAll(async () => {
  farm = await TestFarm.create();
  origin = await TestRepository.create(join(farm.folder, 'origin'));
  await origin.commit({
    'a.txt': 'one\n',
    'logo.png': PICTURE,
    'dos.txt': 'x\r\ny\r\n',
    'gone.txt': 'bye\n',
    '.gitignore': '*.o\n',
  });
  await farm.start(`
    workers: { here: { type: local } }
    repositories: { widget: { type: git, url: ${origin.folder}, pollInterval: 0 } }
    builders:
      tree:
        workers: here
        steps:
          - type: checkout
          - { name: list, command: '${LIST_TREE}; touch made.o' }
          - { name: check, command: '! grep -q broken a.txt' }
          - { name: deploy, command: 'true', sideEffects: true }
      typed:
        workers: here
        parameters:
          target: { choices: [debug, release] }
          jobs: { type: integer, min: 1, max: 8, default: 2 }
          verbose: { type: boolean }
        steps: [{ command: 'true' }]`);
});
afterAll(() => farm.dispose());

async function clone(name) {
  await execa('git', ['clone', '--quiet', origin.folder, join(farm.folder, name)]);
  return TestRepository.create(join(farm.folder, name));
}

function tryIn(cwd, args, input?) {
  const command = [join(ROOT, 'dist/headrace.cjs'), 'try', ...args];
  return execa(process.execPath, command, { cwd, input, env: farm.env, extendEnv: false, reject: false });
}

const newest = async (builder) => farm.show((await farm.list(`/builders/${builder}/builds`))[0]);
const submit = async (body) =>
  farm.finished((await farm.client.post('/try', { builders: ['tree'], ...body })).buildset);

test("the worker's tree equals the developer's, whose repository is untouched, while upstream is ahead", async () => {
  const mine = await clone('mine');
  await origin.commit({ 'later.txt': 'upstream moved on\n' });
  await mine.commit({ 'a.txt': 'unpushed\n' });
  await writeFile(join(mine.folder, 'a.txt'), 'stashed\n');
  await mine.git('stash');
  await writeFile(join(mine.folder, 'logo.png'), Buffer.concat([PICTURE, PICTURE]));
  await writeFile(join(mine.folder, 'dos.txt'), 'x\r\nz\r\n');
  await writeFile(join(mine.folder, 'ñ new.txt'), Buffer.from('caf\xe9', 'latin1'));
  await rm(join(mine.folder, 'gone.txt'));
  const stateOf = async () => [
    await readFile(join(mine.folder, '.git/index')),
    await mine.git('for-each-ref'),
    await readdir(join(mine.folder, '.git'), { recursive: true }),
  ];
  const before = await stateOf();

  const { exitCode, stderr } = await tryIn(mine.folder, ['--wait']);

  expect(stderr).toMatch(/untracked ñ new\.txt/);
  expect(exitCode).toBe(0);
  const expected = await execa(LIST_TREE, { shell: true, cwd: mine.folder, stripFinalNewline: false });
  expect(await farm.text(await newest('tree'), 'list')).toBe(expected.stdout);
  expect(await stateOf()).toEqual(before);
});

test("a failing try changes no builder's status, has no side effects, and leaves nothing behind", async () => {
  const good = await farm.build('tree', { clean: true });
  const mine = await clone('failing');
  await writeFile(join(mine.folder, 'a.txt'), 'broken\n');
  await writeFile(join(mine.folder, 'extra.txt'), '');

  const { exitCode, stdout, stderr } = await tryIn(mine.folder, ['-b', 'tree', '--wait', '--quiet']);
  expect([exitCode, stderr, stdout]).toEqual([1, '', expect.stringMatching(/^Build set \d+: ✗ failure$/)]);
  const tried = await newest('tree');
  expect(tried).toMatchObject({ try: true, properties: { try: true } });
  expect(tried.steps.at(-1)).toMatchObject({ name: 'deploy', result: 'skipped' });
  expect(await farm.client.get('/builders/tree')).toMatchObject({
    lastResult: 'success',
    lastBuild: { number: good.number },
  });

  const next = await farm.text(await farm.build('tree'), 'list');
  expect(next).toContain('made.o');
  expect(next).not.toContain('extra.txt');
  expect(await farm.text(await farm.build('tree', { clean: true }), 'list')).not.toContain('made.o');
});

test('untracked files of any name and place are sent or left out as asked, and nested repositories never', async () => {
  const mine = await clone('untidy');
  await mine.git('sparse-checkout', 'set', '--cone', 'inside');
  await TestRepository.create(join(mine.folder, 'empty'));
  await (await TestRepository.create(join(mine.folder, 'vendored'))).commit({ 'theirs.txt': '' });
  await mkdir(join(mine.folder, 'outside'));
  await writeFile(join(mine.folder, 'outside/cone.txt'), '');
  await writeFile(Buffer.from(join(mine.folder, 'caf\xe9.txt'), 'latin1'), '');
  await writeFile(join(mine.folder, 'a.txt'), 'edited\n');
  const filesOf = async (buildset) => {
    await farm.finished(buildset);
    return String(await farm.bytes(`/buildsets/${buildset}/patch`)).match(/(?<=^diff --git )\S+/gm);
  };
  const sentWith = async (...flags) =>
    filesOf(JSON.parse((await tryIn(mine.folder, ['--json', ...flags])).stdout).buildset);

  expect(await sentWith()).toEqual(['a/a.txt', '"a/caf\\351.txt"', 'a/outside/cone.txt']);
  expect(await sentWith('--no-untracked')).toEqual(['a/a.txt']);
  const { files } = await farm.client.post('/try/preview', { folder: mine.folder });
  const exclude = files.filter(({ status }) => status === 'untracked').map(({ path }) => path);
  expect(await filesOf((await submit({ folder: mine.folder, exclude })).id)).toEqual(['a/a.txt']);
});

const PLAIN = '--- a.txt\n+++ a.txt\n@@ -1 +1 @@\n-one\n+broken\n';
const PREFIXED = PLAIN.replace('--- ', '--- a/').replace('+++ ', '+++ b/');

test.each([
  ['with bare paths', PLAIN, []],
  ['with a/ and b/', PREFIXED, []],
  [
    "with git's mnemonic prefixes",
    `diff --git i/a.txt w/a.txt\n${PLAIN.replace('--- ', '--- i/').replace('+++ ', '+++ w/')}`,
    [],
  ],
  ['with other folders', PREFIXED.replaceAll(/ [ab]\//g, ' old/tree/'), ['-p', '2']],
  ['saved by PowerShell', Buffer.from(`\uFEFF${PREFIXED.replaceAll('\n', '\r\n')}`, 'utf16le'), []],
])('a patch %s is built from stdin', async (_case, patch, args) => {
  const { exitCode } = await tryIn(
    farm.folder,
    ['--diff', '-', '--baserev', 'main~1', '--wait', ...args],
    patch,
  );
  expect(exitCode).toBe(1);
  expect((await newest('tree')).text).toBe('check: exit code 1');
});

test('a patch that does not apply names the file, and starts no build', async () => {
  const { number } = await newest('tree');
  const { exitCode, stderr } = await tryIn(farm.folder, ['--diff', '-'], PLAIN.replace('-one', '-other'));
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining('a.txt: patch does not apply')]);
  expect((await newest('tree')).number).toBe(number);
});

test('a force converts and checks the parameters that the builder declares', async () => {
  const { properties } = await farm.build('typed', { properties: { target: 'debug', verbose: 'yes' } });
  expect(properties).toMatchObject({ target: 'debug', jobs: 2, verbose: true });

  const { exitCode, stderr } = await farm.cli('force', 'typed', '--property', 'jobs=9');
  expect(exitCode).toBe(2);
  expect(stderr.split('\n')).toEqual([
    'The parameter "target" has no default. Give it a value.',
    'The parameter "jobs": expected a whole number from 1 to 8.',
  ]);
  await expect(farm.force('typed', { properties: { target: 'relase' } })).rejects.toThrow(
    'Did you mean "release"?',
  );
});
