import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { buildPath } from '../../../main/client/client.ts';
import type { ArtifactView } from '../../../main/model/views/artifact.ts';
import type { BuildDetail } from '../../../main/model/views/build.ts';
import type { Page } from '../../../main/model/views/fields.ts';
import { TestFarm } from '../../support/farm.ts';

const WORKERS = 'workers: { w: { type: local } }';
const MAKE_TREE = `command: |
          mkdir -p out/empty out/sub; printf text >'out/ñ a.txt'; printf asar >out/out.asar
          printf '<script>' >'out/sub/100% #1?.html'; printf 'echo ran' >out/run; chmod +x out/run; : >out/zero`;
const TREE = ['empty', 'out.asar', 'run', 'sub', 'sub/100% #1?.html', 'zero', 'ñ a.txt'];

let farm: TestFarm;
let builders = 0;
beforeAll(async () => void (farm = await (await TestFarm.create()).start(WORKERS)));
afterAll(() => farm.dispose());

async function run(steps: string[], properties = {}): Promise<BuildDetail> {
  const name = `b${++builders}`;
  const list = steps.map((step) => `      - ${step}`).join('\n');
  await farm.reconfigure(`${WORKERS}\nbuilders:\n  ${name}:\n    workers: [w]\n    steps:\n${list}`);
  return farm.build(name, { properties });
}

const inHome = (path: string): string => join(farm.home, path);
const onWorker = ({ builder }: BuildDetail, path = ''): string =>
  inHome(`workers/w/${builder}/build/${path}`);
const treeOf = (folder: string): unknown[] => fs.readdirSync(folder, { recursive: true }).sort();
const modeOf = (file: string): number => fs.statSync(file).mode & 0o777;

test('an upload becomes artifacts, which are listed, served as attachments and saved', async () => {
  const build = await run([MAKE_TREE, '{ type: upload, src: out }']);
  expect(build).toMatchObject({ result: 'success', artifacts: 5, steps: [{}, { text: '5 files, 24 B' }] });

  const route = `${buildPath(build)}/artifacts`;
  const first = await farm.client.get<Page<ArtifactView>>(`${route}?limit=4`);
  expect(first.items[1]).toEqual({ path: 'out/run', size: 8, executable: true, step: 'upload' });
  expect(await farm.client.get(`${route}?cursor=${first.next}`)).toMatchObject({
    items: [{ path: 'out/ñ a.txt' }],
    next: null,
  });

  const page = await fetch(`${farm.url}/api/v1${route}/out/sub/${encodeURIComponent('100% #1?.html')}`, {
    headers: { authorization: `Bearer ${farm.token}` },
  });
  expect(await page.text()).toBe('<script>');
  expect(Object.fromEntries(page.headers)).toMatchObject({
    'content-type': 'application/octet-stream',
    'content-disposition': `attachment; filename="100_ _1_.html"; filename*=UTF-8''100%25%20%231%3F.html`,
    'x-content-type-options': 'nosniff',
  });
  await expect(farm.bytes(`${route}/..%2F..%2Fmaster.json`)).rejects.toThrow('has no artifact');

  const saved = join(farm.folder, 'saved');
  const { stdout } = await farm.cli('artifacts', build.builder, '1', '--save', saved);
  expect(stdout).toMatch(/out\/ñ a\.txt +4 B +upload/);
  expect(treeOf(join(saved, 'out'))).toEqual(TREE.slice(1));
  expect(fs.readFileSync(join(saved, 'out/out.asar'), 'utf8')).toBe('asar');
  expect(modeOf(join(saved, 'out/run')) & 0o100).toBe(0o100);
  expect((await farm.cli('artifacts', build.builder, '9')).exitCode).toBe(2);
});

test('a folder goes to the master and back, with its empty folders and executable bits', async () => {
  const build = await run([
    MAKE_TREE,
    '{ type: upload, src: out, dest: ~/site/docs }',
    '{ type: download, src: ../site/docs, dest: back, workdir: build/new }',
    '{ name: use, command: new/back/run }',
  ]);
  expect(build).toMatchObject({ result: 'success', artifacts: 0 });
  expect(treeOf(join(farm.folder, 'site/docs'))).toEqual(TREE);
  expect(treeOf(onWorker(build, 'new/back'))).toEqual(TREE);
  expect(modeOf(onWorker(build, 'new/back/zero')) & 0o111).toBe(0);
  expect(await farm.text(build, 'use')).toBe('ran\n');
});

test('mode is read as octal, and the umask does not narrow it', async () => {
  await farm.write('tools/a.sh', 'a');
  const build = await run([
    '{ type: download, src: "tools/*.sh", mode: 0777 }',
    '{ type: upload, src: a.sh, dest: modes/, mode: 660 }',
  ]);
  expect([modeOf(onWorker(build, 'a.sh')), modeOf(inHome('modes/a.sh'))]).toEqual([0o777, 0o660]);
});

test.skipIf(!fs.existsSync('/dev/shm'))('an upload reaches another file system', async () => {
  const folder = fs.mkdtempSync('/dev/shm/headrace-');
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  await run([MAKE_TREE, `{ type: upload, src: out, dest: ${folder} }`]);
  expect(treeOf(folder)).toEqual(TREE);
  expect(modeOf(join(folder, 'run')) & 0o100).toBe(0o100);
});

test('a link to a file arrives as that file, and what is no file is left out by name', async () => {
  const build = await run([
    'command: mkdir d; echo hi >d/real; ln -s real d/link; ln -s .. d/loop; ln -s none d/broken; mkfifo d/pipe',
    '{ type: upload, src: d, dest: links }',
  ]);
  expect(build.steps[1]).toMatchObject({ result: 'warnings', text: '2 files, 6 B, 3 left out' });
  expect(await farm.rows(build, 'upload')).toContain('d/loop (left out: not a regular file)');
  expect(treeOf(inHome('links'))).toEqual(['link', 'real']);
  expect(fs.lstatSync(inHome('links/link')).isFile()).toBe(true);
});

test.each([
  ['{ type: upload, src: "*.tgz" }', /^Nothing matches "\*\.tgz" in b\d+\/build on w\.$/],
  ['{ type: download, src: none.txt }', /^Nothing matches "none\.txt" on the master/],
  ['{ type: upload, src: new, dest: kept/file, maxSize: 3 }', /size is 4 B, over the limit of 3 B/],
  ['{ type: download, src: kept/file, dest: new, maxSize: 3B }', /over the limit/],
  ['{ type: upload, src: new, dest: kept }', /is a folder\. End "dest" with "\/"/],
  ['{ type: download, src: kept/file, dest: sub }', /is a folder\. End the path with "\/"/],
  ['{ type: upload, src: new, dest: farm.yaml }', /farm\.yaml is the master's own/],
  ['{ type: download, src: "*.json" }', /master\.json is the master's own/],
  ['{ type: download, from: parent }', /There is no parent build/],
  ['{ type: download, from: upstream }', /There is no upstream build/],
])('%s fails clearly, halts the build and changes nothing', async (step, text) => {
  await farm.write('kept/file', 'old\n');
  const build = await run(['command: mkdir sub; echo new >new', step, 'command: "true"']);
  expect(build.steps.map(({ result }) => result)).toEqual(['success', 'failure', 'skipped']);
  expect(build.steps[1].text).toMatch(text);
  expect(treeOf(inHome('kept'))).toEqual(['file']);
  expect(fs.readFileSync(inHome('kept/file'), 'utf8')).toBe('old\n');
  expect(treeOf(onWorker(build))).toEqual(['new', 'sub']);
  expect(fs.readFileSync(onWorker(build, 'new'), 'utf8')).toBe('new\n');
});

test("a worker's names do not lead through a link on the master", async () => {
  fs.mkdirSync(inHome('private'));
  fs.mkdirSync(inHome('public'));
  fs.symlinkSync('../private', inHome('public/sub'));
  const build = await run([MAKE_TREE, '{ type: upload, src: out, dest: public }']);
  expect(build.steps[1].text).toContain('is a symbolic link');
  expect(treeOf(inHome('private'))).toEqual([]);
});

test.each([
  ['{ type: upload, src: f, dest: "pub/%(p)s" }', '../x'],
  ['{ type: upload, src: f, dest: "pub/.%(p)s/x" }', '.'],
  ['{ type: upload, src: f, dest: "pub/%(p)s" }', '..\\x'],
  ['{ type: upload, src: f, dest: "%(p)s" }', '~/x'],
  ['{ type: upload, src: "%(p)s/f" }', ''],
  ['{ type: upload, src: f, workdir: "%(p)s" }', '..'],
  ['{ type: download, src: "pub/%(p)s" }', 'a/../../farm.yaml'],
])('in %s the property cannot be %j', async (step, p) => {
  expect((await run([step], { p })).steps[0].text).toContain('a property may not lead out');
});

test('a property may lead further down', async () => {
  await run(['command: touch f', '{ type: upload, src: f, dest: "pub/%(p)s/" }'], { p: 'fix/größe' });
  expect(treeOf(inHome('pub'))).toEqual(['fix', 'fix/größe', 'fix/größe/f']);
});

test("a triggered build, and its rebuild, download the parent's artifacts", async () => {
  await farm.reconfigure(`${WORKERS}
schedulers: { next: { type: triggerable, builders: [child] } }
builders:
  parent:
    workers: [w]
    steps:
      - ${MAKE_TREE}
      - { type: upload, src: out }
      - { type: trigger, schedulers: [next], waitForFinish: true }
  child:
    workers: [w]
    steps:
      - { type: download, from: parent }
      - { type: download, from: parent, src: out/run, dest: renamed }
      - { type: download, from: parent, src: "**/*.html", dest: pages }
      - command: ./renamed && ls pages/out/sub/*.html`);
  expect((await farm.build('parent')).result).toBe('success');
  expect(treeOf(onWorker(await farm.buildWhen('child', 1), 'out'))).toEqual(TREE);
  await farm.client.post('/builders/child/builds/1/rebuild');
  expect((await farm.buildWhen('child', 2)).result).toBe('success');
});

test('a dependent build downloads from the builds just before it', async () => {
  const make = '{ command: "touch %(buildername)s same" }, { type: upload, src: "*" }';
  await farm.reconfigure(`${WORKERS}
schedulers:
  first: { type: change, treeStableTimer: 0, builders: [one, two] }
  second: { type: dependent, upstream: first, builders: [gather] }
  third: { type: dependent, upstream: second, builders: [last] }
builders:
  one: { workers: [w], steps: [${make}] }
  two: { workers: [w], steps: [${make}] }
  gather:
    workers: [w]
    steps:
      - { type: download, from: upstream, src: [one, two] }
      - { type: download, from: upstream, builder: two, dest: second }
      - { type: download, from: upstream, src: same, haltOnFailure: false, flunkOnFailure: false }
      - { type: upload, src: second }
  last: { workers: [w], steps: [{ type: download, from: upstream }] }`);
  await farm.client.post('/changes', { who: 'tester', files: ['a'] });
  const gather = await farm.buildWhen('gather', 1);
  expect(treeOf(onWorker(gather))).toEqual(['one', 'second', 'second/same', 'second/two', 'two']);
  expect(gather.steps[2].text).toBe('Both one #1 and two #1 have same. Choose one with "builder".');
  expect(treeOf(onWorker(await farm.buildWhen('last', 1)))).toEqual(['second', 'second/same', 'second/two']);
});

test('after a rebuild of the failed builder, a dependent build has the artifacts of the others too', async () => {
  const make = (more) =>
    `{ command: "touch %(buildername)s; ${more}", haltOnFailure: true }, { type: upload, src: "*" }`;
  await farm.reconfigure(`${WORKERS}
schedulers:
  commits: { type: change, builders: [steady, moody] }
  then: { type: dependent, upstream: commits, builders: [release] }
builders:
  steady: { workers: [w], steps: [${make('true')}] }
  moody: { workers: [w], steps: [${make('test %(buildnumber)s = 2')}] }
  release: { workers: [w], steps: [{ type: download, from: upstream }] }`);
  await farm.client.post('/changes', { who: 'tester', files: ['a'] });
  await Promise.all([farm.buildWhen('steady', 1), farm.buildWhen('moody', 1)]);
  await farm.cli('rebuild', 'moody', '1', '--failed');
  expect(treeOf(onWorker(await farm.buildWhen('release', 1)))).toEqual(['moody', 'steady']);
});

test('treeSize counts as du does', async () => {
  const build = await run([
    'command: mkdir d; head -c 300000 /dev/urandom >d/f; ln d/f twin; ln -s .. up; sync d/f; du -sk .',
    'type: treeSize',
  ]);
  const kib = Number.parseInt(await farm.text(build, 'shell'));
  expect(build.properties['tree-size-KiB']).toBe(kib);
  expect(build.steps[1].text).toBe(`${kib} KiB`);
});

test('options that make no sense are refused with the configuration', async () => {
  const steps = ['type: download', '{ type: upload, src: a, mode: 999, maxSize: big }'];
  await expect(run(steps)).rejects.toThrow(/octal digits/);
  await expect(run(steps)).rejects.toThrow(/expected a size/);
  await expect(run(steps.slice(0, 1))).rejects.toThrow(/nothing to download/);
});
