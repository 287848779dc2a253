import { expect, test } from 'vitest';
import { builtIns } from '../built-ins.ts';
import { recognise } from './recognise.ts';

function kindsOf(files: Record<string, string>) {
  const paths = Object.keys(files);
  const names = new Set(paths.map((path) => path.split('/')[0]));
  return recognise({ names, paths: async () => paths, read: async (name) => files[name] ?? '' }, builtIns);
}

const VENV = 'python -m venv .venv';
const PIP = '.venv/bin/python -m pip install';
const PYTEST = '.venv/bin/python -m pytest --junitxml=junit.xml';
const TESTS = { 'tests/test_sums.py': '' };

const manifest = (scripts: object) => JSON.stringify({ scripts });

test.each<[Record<string, string>, string[]]>([
  [{ 'configure.ac': '' }, ['autoreconf --install', './configure', 'make all', 'make check']],
  [{ 'configure.ac': '', configure: '' }, ['./configure', 'make all', 'make check']],
  [{ 'CMakeLists.txt': '' }, ['cmake -S', 'cmake --build', 'ctest']],
  [
    { 'CMakeLists.txt': 'cmake_minimum_required(VERSION 2.8.12)' },
    [
      'cmake -S . -B _build -DCMAKE_BUILD_TYPE=Debug -DCMAKE_POLICY_VERSION_MINIMUM=3.5',
      'cmake --build',
      'ctest',
    ],
  ],
  [
    { 'meson.build': '', 'tests/meson.build': "test('a', a)" },
    ['meson setup', 'meson compile', 'meson test'],
  ],
  [{ 'meson.build': '' }, ['meson setup', 'meson compile']],
  [{ Makefile: 'all: a\ncheck test: all\n' }, ['make', 'make check']],
  [{ Makefile: 'check := 1\n# test: no\ntest-all:\n' }, ['make']],
  [
    { 'package.json': manifest({ build: 'tsc', test: 'vitest' }), 'package-lock.json': '' },
    ['npm ci', 'npm run build', 'npm test'],
  ],
  [{ 'package.json': manifest({ test: 'echo "Error: no test specified" && exit 1' }) }, ['npm install']],
  [{ 'package.json': '{ broken', 'pnpm-lock.yaml': '' }, ['npx --yes pnpm@10 install --frozen-lockfile']],
  [
    { 'package.json': manifest({ test: 'jest' }), 'pnpm-lock.yaml': "lockfileVersion: '6.0'" },
    ['npx --yes pnpm@8 install --frozen-lockfile', 'npx --yes pnpm@8 test'],
  ],
  [
    { 'package.json': '{ "packageManager": "pnpm@9.1.0+sha512.ab" }', 'yarn.lock': '' },
    ['npx --yes pnpm@9.1.0 install'],
  ],
  [{ 'package.json': '{}', 'yarn.lock': '' }, ['npx --yes yarn@1 install --frozen-lockfile']],
  [
    { 'package.json': '{}', 'yarn.lock': '__metadata:\n  version: 8\n' },
    ['npx --yes @yarnpkg/cli-dist@4 install --immutable'],
  ],
  [{ 'Cargo.toml': '' }, ['cargo build', 'cargo test']],
  [{ 'go.mod': '' }, ['go build', 'go test']],
  [{ 'pom.xml': '', mvnw: '' }, ['./mvnw', './mvnw']],
  [{ 'pyproject.toml': '', 'src/a/__init__.py': '', ...TESTS }, [VENV, `${PIP} -e . pytest`, PYTEST]],
  [
    { 'pyproject.toml': '[project]\ndependencies = ["a>=1"]', ...TESTS },
    [VENV, `${PIP} a>=1 pytest`, PYTEST],
  ],
  [
    { 'pyproject.toml': '[build-system]\n[project.optional-dependencies]\ntest = []\ndev = []', ...TESTS },
    [VENV, `${PIP} -e .[test] pytest`, PYTEST],
  ],
  [
    { 'pyproject.toml': '[build-system]\n[dependency-groups]\ndev = []', ...TESTS },
    [VENV, `${PIP} pip>=25.1`, `${PIP} -e . --group=dev pytest`, PYTEST],
  ],
  [
    { 'setup.py': "extras_require={'tests': []}", 'test.py': '' },
    [VENV, `${PIP} -e .[tests] pytest`, `${PYTEST} test.py`],
  ],
  [
    { 'pyproject.toml': '[dependency-groups]\ntests = []', 'uv.lock': '', ...TESTS },
    ['uv sync --frozen --group=tests', 'uv pip install --python .venv pytest', PYTEST],
  ],
  [{ 'pyproject.toml': '[', 'poetry.lock': '', ...TESTS }, [VENV, 'poetry install', `${PIP} pytest`, PYTEST]],
  [
    { 'requirements.txt': '', 'requirements/dev.txt': '', 'manage.py': '' },
    [VENV, `${PIP} -r requirements.txt -r requirements/dev.txt`, '.venv/bin/python manage.py test'],
  ],
  [{ 'setup.cfg': '' }, [VENV, '.venv/bin/python -m compileall']],
  [{ 'Makefile.PL': '' }, ['perl Makefile.PL', 'make', 'make test']],
])('%j is built by %j', async (files, starts) => {
  const [checkout, ...steps] = (await kindsOf(files))[0].steps;
  expect(checkout).toEqual({ type: 'checkout', mode: 'copy' });
  expect(
    steps.map(({ command }, index) => [command].flat().join(' ').slice(0, starts[index]?.length)),
  ).toEqual(starts);
});

test('a Makefile beside another build file is only the second guess', async () => {
  expect((await kindsOf({ Makefile: '', 'go.mod': '' })).map(({ label }) => label)).toEqual(['Go', 'Make']);
});

test('a requirements.txt does not outrank a package.json, and Python is offered once', async () => {
  const labels = async (files: Record<string, string>) => (await kindsOf(files)).map(({ label }) => label);
  expect(await labels({ 'requirements.txt': '', 'package.json': '' })).toEqual(['npm', 'Python']);
  expect(await labels({ 'requirements.txt': '', 'setup.py': '' })).toEqual(['Python']);
});

test.each<[Record<string, string>, object | undefined]>([
  [{ 'package.json': '{ "engines": { "node": ">=22" } }' }, { node: '>=22' }],
  [{ 'package.json': '{ "engines": { "node": ">=18" } }', '.nvmrc': 'v22.11.0\n' }, { node: '22' }],
  [{ 'package.json': '{ "engines": { "node": "^22.3" } }', '.nvmrc': 'system' }, { node: '>=22.3,<23' }],
  [{ 'package.json': '{ "engines": { "node": ">=1 >=2 <9" } }' }, { node: '*' }],
  [{ 'pyproject.toml': '[project]\nrequires-python = ">=3.9, !=3.9.1"' }, { python: '>=3.9' }],
  [
    { 'pyproject.toml': '', '.python-version': '3.12.4', 'uv.lock': '' },
    { python: '3.12', uv: '*' },
  ],
  [{ 'go.mod': 'module a\n\ngo 1.22.1\n' }, { go: '>=1.22.1' }],
  [{ 'Cargo.toml': 'rust-version = "1.70.0"' }, { rust: '>=1.70' }],
  [{ 'Cargo.toml': '', 'rust-toolchain.toml': '[toolchain]\nchannel = "1.80.1"' }, { rust: '1.80' }],
  [{ 'Cargo.toml': 'rust-version = "1.70"', 'rust-toolchain': 'nightly' }, undefined],
  [{ 'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.28...4.0)' }, { cmake: '>=3.28' }],
  [{ 'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.5)' }, { cmake: '>=3.21' }],
])('%j asks for the tools %j', async (files, tools) => {
  expect((await kindsOf(files))[0].tools).toEqual(tools);
});

test.each<[object, boolean]>([
  [{}, true],
  [{ scripts: { prepare: 'husky' } }, true],
  [{ scripts: { postinstall: 'node generate.js' } }, false],
  [{ workspaces: ['packages/*'] }, false],
  [{ dependencies: { own: 'file:own' } }, false],
])('for %j, that the install is cached is %j', async (fields, isCached) => {
  const [{ steps }] = await kindsOf({ 'package.json': JSON.stringify(fields), 'package-lock.json': '' });
  const cache = { key: ['package.json', 'package-lock.json'], paths: ['node_modules'] };
  expect(steps[1].cache).toEqual(isCached ? cache : undefined);
});

const UV_LOCK = '[[package]]\nname = "widget"\nsource = { editable = "." }\n';

test.each<[Record<string, string>, string[], string?]>([
  [{ 'uv.lock': UV_LOCK }, ['uv.lock'], '--no-install-project'],
  [{ 'uv.lock': `${UV_LOCK}[[package]]\nsource = { editable = "./libs/a" }\n` }, []],
  [{ 'poetry.lock': '[[package]]\n' }, ['poetry.lock'], '--no-root'],
  [{ 'poetry.lock': '[package.source]\ntype = "directory"\n' }, []],
  [
    {
      'requirements.txt': '# pinned\r\na[b]==1.0 ; os_name == "nt" \\\r\n  --hash=sha256:ab\r\n',
      'requirements-test.txt': 'c == 2  # why\n',
    },
    ['requirements.txt', 'requirements-test.txt'],
    'requirements-test.txt',
  ],
  [{ 'requirements.txt': 'a==1.0\nb>=2\n' }, []],
  [{ 'requirements.txt': 'a==1.*\n' }, []],
  [{ 'requirements.txt': 'a==1.0\n-r base.txt\n' }, []],
  [{ 'requirements.txt': 'a==1.0\n-e .\n' }, []],
])('the virtual environment of %j is cached by %j', async (files, key, lastWord) => {
  const [{ steps }] = await kindsOf({ 'pyproject.toml': '', ...files });
  expect(steps.filter(({ cache }) => cache).map(({ cache, command }) => [cache, command.at(-1)])).toEqual(
    key.length > 0 ? [[{ key, paths: ['.venv'] }, lastWord]] : [],
  );
});

test('submodules are checked out', async () => {
  const [{ steps }] = await kindsOf({ Makefile: '', '.gitmodules': '' });
  expect(steps[0]).toEqual({ type: 'checkout', mode: 'copy', submodules: true });
});
