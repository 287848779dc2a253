import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { BuildDetail } from '../../model/views/builds/build.ts';
import { BuildHarness } from '../build-harness.fixture.ts';

const WORKERS = 'workers: { w: { type: local } }';
const MAKE_TREE = `command: |
          mkdir -p out/empty out/sub; printf text >'out/ñ a.txt'; printf asar >out/out.asar
          printf '<script>' >'out/sub/100% #1?.html'; printf 'echo ran' >out/run; chmod +x out/run; : >out/zero`;
const TREE = ['empty', 'out.asar', 'run', 'sub', 'sub/100% #1?.html', 'zero', 'ñ a.txt'];

const farm = await BuildHarness.forFile();
let builders = 0;
await farm.start(WORKERS);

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

test('a link to a folder inside the upload arrives as a copy of that folder', async () => {
  const build = await run([
    'command: mkdir -p d/v1/empty; echo hi >d/v1/a; ln -s v1 d/current',
    '{ type: upload, src: d, dest: linked }',
  ]);
  expect(build.steps[1]).toMatchObject({ result: 'success', text: '2 files, 6 B' });
  expect(treeOf(inHome('linked/current'))).toEqual(['a', 'empty']);
});

// The kernel lists this file with a size that it does not have.
const SHRINKS = '/sys/devices/system/cpu/online';

test.skipIf(!fs.existsSync(SHRINKS))('odd files cost an upload none of the others', async () => {
  const build = await run([
    `command: |
          mkdir d "d/$(printf '\\377')"; touch 'd/a\\b' d/z; ln -s ${SHRINKS} d/shrinks`,
    '{ type: upload, src: d }',
    '{ name: named, type: upload, src: [d/shrinks, d/z], dest: named }',
  ]);
  expect(build.steps.slice(1)).toMatchObject([
    { result: 'warnings', text: '1 file, 0 B, 3 left out' },
    { result: 'failure', text: expect.stringContaining('its size changed') },
  ]);
  expect(await farm.rows(build, 'upload')).toContain(
    'd/a\\b (left out: its name is not safe on every system)',
  );
  expect(treeOf(inHome('named'))).toEqual(['z']);
});

test.each([
  ['{ type: upload, src: "!*.tgz" }', /^"src" only leaves files out/],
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

test('a link inside an artifact works in the next build, and what "!" leaves out does not reach it', async () => {
  await farm.reconfigure(`${WORKERS}
builders:
  pack:
    workers: [w]
    steps:
      - mkdir -p out/v1; touch out/v1/a out/a.map; ln -s v1 out/current
      - { type: upload, src: [out, '!out/*.map'] }
  unpack: { workers: [w], needs: [pack], steps: [{ type: download, from: needs }] }`);
  await farm.force('unpack');
  const unpack = await farm.buildWhen('unpack', 1);
  expect(treeOf(onWorker(unpack, 'out'))).toEqual(['current', 'current/a', 'v1', 'v1/a']);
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
