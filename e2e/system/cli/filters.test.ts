import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { ROOT } from '../../support/farm.ts';
import { TestRepository } from '../../support/git-repository.ts';

const farm = await sharedFarm();
const [app, site] = await Promise.all(
  ['app', 'site'].map((name) => TestRepository.create(join(farm.folder, name))),
);
await site.commit({ '1.tap': '1..1\nnot ok 1 - links\n' });
const green = await app.commit({ '1.tap': '1..1\nok 1 - adds\n', '2.tap': '1..1\nok 1 - adds\n' });
await app.git('switch', '-c', 'topic');
const red = await app.commit({ '2.tap': '1..1\nnot ok 1 - carries\n' });
await app.git('switch', 'main');
await farm.start(`
workers: { here: { type: local } }
repositories:
  app: { type: git, url: ${app.folder}, pollInterval: 0 }
  site: { type: git, url: ${site.folder}, pollInterval: 0 }
builders:
  unit:
    workers: here
    bisect: false
    matrix: { part: [1, 2] }
    steps: [{ type: checkout, repository: app }, { type: test, command: 'cat %(part)s.tap' }]
  pages:
    workers: here
    steps: [{ type: checkout, repository: site }, { type: test, command: cat 1.tap }]`);
await farm.build('unit', { branch: 'main' });
await farm.build('unit', { branch: 'topic' });
await farm.build('pages');

async function json(...args: string[]) {
  const { stdout, stderr } = await farm.cli(...args, '--json');
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}
const labels = ({ items }) =>
  items
    .map(({ builder, number }) => `${builder} #${number}`)
    .sort()
    .join(', ');

test('status shows the result on main, though the latest build failed on a topic', async () => {
  const { stdout } = await farm.cli('status');
  expect(stdout).toMatch(/^unit-2 +✓ success #1 /m);
  expect(stdout).not.toContain('carries');
});

test.each([
  [['unit'], 'unit-1 #1, unit-1 #2, unit-2 #1, unit-2 #2'],
  [['--repository', 'site'], 'pages #1'],
  [['--repository', 'app', '--branch', 'main'], 'unit-1 #1, unit-2 #1'],
  [['unit-2', '--commit', red.slice(0, 7)], 'unit-2 #2'],
  [['--repository', 'site', '--commit', red], ''],
])('builds %j lists "%s"', async (args, expected) => {
  expect(labels(await json('builds', ...args))).toBe(expected);
});

test('tests and log take the newest build that fits, of one builder or of each', async () => {
  expect(await json('tests', 'unit-2', '--branch', 'main')).toMatchObject({ number: 1, failed: [] });
  expect((await json('tests', 'unit')).items).toMatchObject([
    { builder: 'unit-1', number: 2, failed: [] },
    { builder: 'unit-2', number: 2, failed: [{ name: 'carries' }] },
  ]);
  expect(labels(await json('tests', '--repository', 'site'))).toBe('pages #1');
  expect(await farm.cli('log', 'unit', 'test', '--commit', green)).toMatchObject({
    stdout: '1..1\nok 1 - adds\n1..1\nok 1 - adds',
    stderr: expect.stringMatching(/unit-1 #1 {2}test[^]*unit-2 #1 {2}test/),
  });
});

test('explain and problems are narrowed alike', async () => {
  expect((await json('explain', 'unit-2', '--branch', 'main')).failureCount).toBe(0);
  expect((await farm.cli('explain', '--commit', red)).stdout).toMatch(
    /Nothing has failed in unit-1 #2[^]*carries/,
  );
  const failing = async (...args: string[]) =>
    (await json('problems', ...args)).items.map(({ builder }) => builder);
  expect(await failing('--repository', 'site')).toEqual(['pages']);
  expect(await failing('--branch', 'topic')).toEqual(['unit-2']);
  expect([await failing('--commit', red), await failing('--commit', green)]).toEqual([['unit-2'], []]);
  expect(await farm.list('/problems?builder=unit')).toMatchObject([{ builder: 'unit-2' }]);
});

test('in a working folder, --commit is its own commit, or a name that git knows there', async () => {
  const inFolder = async (...args: string[]) => {
    const command = [join(ROOT, 'dist/headrace.cjs'), 'builds', '--json', ...args];
    return labels(
      JSON.parse((await execa(process.execPath, command, { cwd: app.folder, env: farm.env })).stdout),
    );
  };
  expect(await inFolder('--commit')).toBe('unit-1 #1, unit-2 #1');
  expect(await inFolder('--commit', 'topic')).toBe('unit-1 #2, unit-2 #2');
});

test("a matrix's name is paused, pinned, muted, entered and rebuilt as a builder's is", async () => {
  await farm.cli('pause', 'unit');
  expect((await farm.list('/builders')).map(({ paused }) => paused)).toEqual([true, true, false]);
  expect((await farm.cli('pin', 'unit', '1')).stdout).toBe('unit-1 #1 is pinned.\nunit-2 #1 is pinned.');
  await farm.cli('mute', 'other', '--builder', 'unit', '--reason', 'slow', '--until', '2099-01-01');
  expect((await farm.list('/mutes')).map(({ builder }) => builder).sort()).toEqual(['unit-1', 'unit-2']);
  expect((await farm.cli('shell', 'unit', '2', '--', 'pwd')).stdout).toContain('unit-2');
  await farm.cli('rebuild', 'unit', '1');
  expect((await farm.list('/queue')).map(({ builder }) => builder).sort()).toEqual(['unit-1', 'unit-2']);
});

test.each([
  [['tests'], 2, 'Name a builder, or give'],
  [['tests', 'unit', '1', '--branch', 'main'], 2, 'either that or a filter'],
  [['tests', 'unit', '9'], 2, 'No builder of the matrix "unit" has a build 9'],
  [['log', 'unit', '--branch', 'mian'], 1, 'unit has no build of the branch "mian"'],
  [['builds', '--repository', 'ap'], 2, 'Did you mean "app"?'],
  [['builds', 'page', '--branch', 'main'], 2, 'Did you mean "pages"?'],
])('%j exits with %i, and says why', async (args, exitCode, message) => {
  expect(await farm.cli(...args)).toMatchObject({ exitCode, stderr: expect.stringContaining(message) });
});
