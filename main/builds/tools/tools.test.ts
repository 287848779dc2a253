import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { builtIns } from '../../built-ins.ts';
import { loadText } from '../../config/load.ts';
import { BuildHarness } from '../build-harness.fixture.ts';
import { startMicromambaMirror, SYSTEM_PATH } from './tools.fixture.ts';

/** A farm whose worker has CMake 3.10.2 and, later on its PATH, 3.1.0. */
async function startFarm(builder: string, top = ''): Promise<BuildHarness> {
  const farm = await BuildHarness.forTest();
  const folders = [];
  for (const version of ['3.10.2', '3.1.0']) {
    const file = join(farm.folder, version, 'cmake');
    await mkdir(dirname(file));
    await writeFile(file, `#!/bin/sh\necho cmake version ${version}\n`, { mode: 0o755 });
    folders.push(dirname(file));
  }
  farm.env.PATH = [...folders, SYSTEM_PATH].join(':');
  farm.env.MAMBA_EXE = undefined;
  return farm.start(
    `${top}\nworkers: { here: { type: local } }\nbuilders: { b: { workers: here, ${builder} } }`,
  );
}

const SHOW = '{ name: show, command: cmake --version, logEnviron: false, alwaysRun: true }';

test.for([
  ['3.10', '3.10.2'],
  ['3.1', '3.1.0'],
  ["'<3.5'", '3.1.0'],
])("cmake %s is the worker's own %s, which the log names", async ([wanted, exact]) => {
  const farm = await startFarm(`tools: { cmake: ${wanted} }, steps: [${SHOW}]`);
  const build = await farm.build('b');
  expect(build.steps[0]).toMatchObject({ name: 'tools', result: 'success', text: `cmake ${exact}` });
  expect(await farm.rows(build, 'tools')).toEqual([
    `cmake ${exact}: the worker's own, ${join(farm.folder, exact, 'cmake')}`,
  ]);
  expect(await farm.text(build, 'show')).toBe(`cmake version ${exact}\n`);
});

test("a tool comes before a builder's own PATH, in steps that run ahead, after a restart and in a shell", async () => {
  const wait = '{ name: wait, command: "until [ -e $HOME/go ]; do sleep 0.05; done" }';
  const farm = await startFarm(
    `properties: { v: '3.1' }, tools: { cmake: '%(v)s' }, env: { PATH: ['\${HOME}/3.10.2', '\${PATH}'] },
     steps: [${wait}, { name: ahead, command: cmake }, { name: later, command: cmake, sideEffects: true }]`,
  );
  await farm.force('b');
  await farm.buildWhen('b', 1, ({ steps }) => steps[1].state === 'running');
  await farm.restart();
  await writeFile(join(farm.folder, 'go'), '');
  const build = await farm.buildWhen('b', 1);
  for (const step of ['ahead', 'later']) expect(await farm.text(build, step)).toBe('cmake version 3.1.0\n');
  const shell = await farm.client.get('/builders/b/builds/1/shell');
  expect(shell.env.PATH.items[0]).toEqual([expect.stringContaining('/.tools/own/')]);
});

test('a version that cannot be had is an exception that says why, and no step runs with another', async () => {
  const farm = await startFarm(`tools: { cmake: 4 }, steps: [${SHOW}]`);
  const build = await farm.build('b');
  expect(build.steps.map(({ result }) => result)).toEqual(['exception', 'skipped']);
  expect(build.text).toBe(
    'tools: Worker here cannot get cmake 4: it has no micromamba, and the master cannot get one: ' +
      "micromambaMirror is off. Set micromambaMirror in farm.yaml, or put micromamba on the worker's PATH.",
  );
});

test('a micromamba without its published checksum is not sent', async () => {
  const mirror = await startMicromambaMirror(Buffer.from('#!/bin/sh\n'));
  mirror.program = Buffer.from('#!/bin/sh\necho 2.9.0\n');
  const farm = await startFarm(`tools: { cmake: 4 }, steps: [${SHOW}]`, `micromambaMirror: ${mirror.url}`);
  expect((await farm.build('b')).text).toContain('does not have its published checksum');
  expect(mirror.downloads).toBe(1);
});

test('a micromamba that does not run on the worker is said not to', async () => {
  const mirror = await startMicromambaMirror(Buffer.from('#!/missing/loader\n'));
  const farm = await startFarm(`tools: { cmake: 4 }, steps: [${SHOW}]`, `micromambaMirror: ${mirror.url}`);
  expect((await farm.build('b')).text).toContain('micromamba does not run there');
});

test('a property that is no version never reaches micromamba', async () => {
  const farm = await startFarm(`tools: { cmake: '%(v)s' }, steps: [${SHOW}]`);
  const build = await farm.build('b', { properties: { v: '3 --channel other' } });
  expect(build).toMatchObject({ result: 'exception', text: expect.stringContaining('expected a version') });
});

test("a step of the builder's own keeps the name tools", async () => {
  const farm = await startFarm('tools: { cmake: 3 }, steps: [{ name: tools, command: "true" }]');
  expect((await farm.build('b')).steps.map(({ name }) => name)).toEqual(['setup-tools', 'tools']);
});

test.for([
  ['{ node: latest }', 'expected a version such as 22'],
  ['{ "other::node": 22 }', 'expected a tool such as node'],
  ['{ --file: 22 }', 'expected a tool such as node'],
  ['{ node: "%(secret:a)s" }', 'cannot be a secret'],
  [`{ ${Array.from({ length: 51 }, (_, index) => `a${index}: 1`).join(', ')} }`, 'the limit is 50 tools'],
])('tools: %s is refused', async ([tools, message]) => {
  const text = `secrets: { a: {} }\nworkers: { w: { type: local } }
builders: { b: { workers: w, tools: ${tools}, steps: [{ command: a }] } }`;
  expect(await loadText('farm.yaml', text, builtIns)).toMatchObject({
    errors: [{ line: 3, message: expect.stringContaining(message) }],
  });
});
