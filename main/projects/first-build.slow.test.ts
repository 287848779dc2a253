import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';

const CMAKE = 'cmake_minimum_required(VERSION 3.0)\nproject(widget NONE)\n';
const WRITE_WHEEL = String.raw`
import os, sys, zipfile
def write_wheel(path, file, content):
    with zipfile.ZipFile(path, 'w') as wheel:
        wheel.writestr(file, content)
        wheel.writestr('sums-1.0.dist-info/METADATA', 'Metadata-Version: 2.1\nName: sums\nVersion: 1.0\n')
        wheel.writestr('sums-1.0.dist-info/WHEEL', 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n')
        wheel.writestr('sums-1.0.dist-info/RECORD', '')
`;
const WHEEL = 'sums-1.0-py3-none-any.whl';

/** The package has its own build backend, since setuptools would need a package index. */
const PACKAGE_IN_SRC = {
  'src/sums/__init__.py': '',
  'manage.py': 'import sums\n',
  'pyproject.toml': '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n',
  'backend.py': `${WRITE_WHEEL}
def build_editable(folder, *_, **__):
    write_wheel(os.path.join(folder, '${WHEEL}'), 'sums.pth', os.path.abspath('src'))
    return '${WHEEL}'
`,
};

const UV_PROJECT = {
  'manage.py': '',
  'pyproject.toml': '[project]\nname = "widget"\nversion = "1.0"\nrequires-python = ">=3.9"\n',
  'uv.lock': `version = 1
requires-python = ">=3.9"

[[package]]
name = "widget"
version = "1.0"
source = { virtual = "." }
`,
};

/** Adds a project with its proposal. pip finds packages only in the farm's folder. */
async function add(farm: BuildHarness, files: Record<string, string>) {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit(files);
  const { name, url, recipes } = await farm.client.post('/projects/proposal', { location: origin.folder });
  const [checkout, ...commands] = recipes[0].steps;
  const env = { PIP_NO_INDEX: '1', PIP_FIND_LINKS: farm.folder };
  const steps = [checkout, ...commands.map((step) => ({ ...step, env }))];
  const { buildset } = await farm.client.post('/projects', { name, url, tools: recipes[0].tools, steps });
  return farm.finished(buildset);
}

test.each<[string, Record<string, string>]>([
  ['Python with only a requirements.txt and no tests', { 'requirements.txt': '', 'app.py': 'print(1)\n' }],
  ['Python with its package in src/', PACKAGE_IN_SRC],
  ['CMake with no tests', { 'CMakeLists.txt': CMAKE }],
  ['CMake with a test', { 'CMakeLists.txt': `${CMAKE}enable_testing()\nadd_test(passes true)\n` }],
])('the first build of %s passes', async (_kind, files) => {
  const farm = await (await BuildHarness.forTest()).start('');
  expect(await add(farm, files)).toMatchObject({ result: 'success' });
});

// This installs uv, from the conda-forge that this machine's micromamba reaches.
test('the first build of Python with a uv.lock passes', { timeout: 600_000 }, async () => {
  const farm = await (await BuildHarness.forTest()).start('');
  expect(await add(farm, UV_PROJECT)).toMatchObject({ result: 'success' });
  expect((await farm.buildWhen('widget', 1)).steps.map(({ name }) => name)).toContain('install');
});

test('the second build of a Python project with pinned requirements needs no package index', async () => {
  const farm = await (await BuildHarness.forTest()).start('');
  const wheel = join(farm.folder, WHEEL);
  await execa('python3', ['-c', `${WRITE_WHEEL}write_wheel(sys.argv[1], 'sums.py', '')`, wheel]);
  const files = { 'requirements.txt': 'sums==1.0\n', 'manage.py': 'import sums\n' };
  expect(await add(farm, files)).toMatchObject({ result: 'success' });

  await rm(wheel);
  const second = await farm.build('widget');
  expect(second.result).toBe('success');
  expect(second.steps.find(({ name }) => name === 'requirements').text).toContain('cache');
});
