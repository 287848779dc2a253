import { z } from 'zod';
import type { WrittenStep } from '../../sdk/factory.ts';
import type { ProjectFiles, Recipe } from './kind.ts';
import { locksOnlyDownloads, pinsEveryVersion } from './python-locks.ts';
import { versionIn } from './versions.ts';

/** The proposed builder runs on the master's machine. */
const PYTHON = process.platform === 'win32' ? '.venv\\Scripts\\python' : '.venv/bin/python';
const PIP_INSTALL = [PYTHON, '-m', 'pip', 'install'];

/** Parsing a longer file would hold up the main thread. */
const MAX_PYPROJECT_LENGTH = 200_000;

const TEST_NAMES = ['test', 'tests', 'testing'];
const TEST_FILE = /(^|\/)(test_[^/]*|[^/]*_test)\.py$/;
const TEST_REQUIREMENTS = /^(requirements[-_/](test|tests|testing)|tests?[-_/]requirements)\.txt$/;
const DEV_REQUIREMENTS = /^(requirements[-_/]dev|dev[-_]requirements)\.txt$/;

const table = z.record(z.string(), z.unknown());
const pyprojectSchema = z.object({
  'build-system': table.optional(),
  'dependency-groups': table.default({}),
  project: z
    .object({ dependencies: z.array(z.string()).default([]), 'optional-dependencies': table.default({}) })
    .prefault({}),
  tool: table.default({}),
});
type Pyproject = z.infer<typeof pyprojectSchema>;

/** Installs into `.venv` with uv or Poetry if the project uses one, and otherwise with pip. */
export async function pythonRecipe(files: ProjectFiles): Promise<Recipe> {
  const pyproject = await parsePyproject(await files.read('pyproject.toml'));
  const paths = await files.paths();
  const { runsPytest, ...tests } = testsOf(files, paths);
  const pytest = runsPytest ? ['pytest'] : [];
  const { tools, steps } = files.names.has('uv.lock')
    ? await withUv(files, pyproject, pytest)
    : files.names.has('poetry.lock') || 'poetry' in pyproject.tool
      ? await withPoetry(files, pyproject, pytest)
      : await withPip(files, paths, pyproject, pytest);
  const python = await versionIn(files, 'python', ['.python-version', '.tool-versions', 'pyproject.toml']);
  return {
    tools: { python: python ?? '3', ...tools },
    steps: [...steps, ...(tests.steps ?? [])],
    factory: tests.factory,
  };
}

async function parsePyproject(text: string): Promise<Pyproject> {
  const { parse } = await import('smol-toml');
  try {
    return pyprojectSchema.parse(text.length > MAX_PYPROJECT_LENGTH ? {} : parse(text));
  } catch {
    return pyprojectSchema.parse({});
  }
}

function testsOf({ names }: ProjectFiles, paths: readonly string[]): Recipe & { runsPytest: boolean } {
  const pytest = { type: 'pytest', python: PYTHON };
  if (names.has('manage.py') && !names.has('pytest.ini') && !names.has('conftest.py'))
    return { runsPytest: false, steps: [{ type: 'test', command: [PYTHON, 'manage.py', 'test'] }] };
  if (names.has('pytest.ini') || paths.some((path) => TEST_FILE.test(path)))
    return { runsPytest: true, factory: pytest };
  // pytest does not discover files named test.py or tests.py, so they are passed as arguments.
  const flags = paths.filter((path) => /^(tests?\/)?tests?\.py$/.test(path));
  if (flags.length > 0) return { runsPytest: true, factory: { ...pytest, flags } };
  // pytest fails if it finds no test.
  const command = [PYTHON, '-m', 'compileall', '-q', '-x', '[.]venv', '.'];
  return { runsPytest: false, steps: [{ type: 'compile', command }] };
}

type Install = Recipe & { steps: WrittenStep[] };

const CREATE_VENV = step('venv', ['python', '-m', 'venv', '.venv']);

async function withUv(files: ProjectFiles, pyproject: Pyproject, pytest: string[]): Promise<Install> {
  const extras = forTests(pyproject.project['optional-dependencies']).map((name) => `--extra=${name}`);
  const groups = forTests(pyproject['dependency-groups']).map((name) => `--group=${name}`);
  const sync = ['uv', 'sync', '--frozen', ...extras, ...groups];
  const dependencies = step('dependencies', [...sync, '--no-install-project']);
  return {
    tools: { uv: '*' },
    steps: [
      ...((await locksOnlyDownloads(files, 'uv.lock')) ? [cached(dependencies, ['uv.lock'])] : []),
      step('install', sync),
      ...pytest.map((name) => step(name, ['uv', 'pip', 'install', '--python', '.venv', name])),
    ],
  };
}

async function withPoetry(files: ProjectFiles, pyproject: Pyproject, pytest: string[]): Promise<Install> {
  const extras = forTests(pyproject.project['optional-dependencies']).map((name) => `--extras=${name}`);
  const install = ['poetry', 'install', '--no-interaction', ...extras];
  // Otherwise Poetry installs into the conda environment that it came in, which builds share.
  const env = { CONDA_PREFIX: null, POETRY_VIRTUALENVS_IN_PROJECT: 'true' };
  const dependencies = { ...step('dependencies', [...install, '--no-root']), env };
  return {
    tools: { poetry: '*' },
    steps: [
      CREATE_VENV,
      ...((await locksOnlyDownloads(files, 'poetry.lock')) ? [cached(dependencies, ['poetry.lock'])] : []),
      { ...step('install', install), env },
      ...pytest.map((name) => step(name, [...PIP_INSTALL, name])),
    ],
  };
}

async function withPip(
  files: ProjectFiles,
  paths: readonly string[],
  pyproject: Pyproject,
  pytest: string[],
): Promise<Install> {
  const forTesting = paths.filter((path) => TEST_REQUIREMENTS.test(path));
  const requirements = [
    ...paths.filter((path) => path === 'requirements.txt'),
    ...(forTesting.length > 0 ? forTesting : paths.filter((path) => DEV_REQUIREMENTS.test(path))),
  ];
  const groups = forTests(pyproject['dependency-groups']).map((name) => `--group=${name}`);
  const project = await projectToInstall(files, paths, pyproject);
  const others = [...project, ...groups, ...pytest];
  // Requirements files get their own command. If one has hashes, pip demands a hash for every package in that command.
  const required = step('requirements', [...PIP_INSTALL, ...requirements.flatMap((path) => ['-r', path])]);
  const steps = [CREATE_VENV];
  if (requirements.length > 0)
    steps.push((await pinsEveryVersion(files, requirements)) ? cached(required, requirements) : required);
  // pip reads dependency groups from this version on.
  if (groups.length > 0) steps.push(step('pip', [...PIP_INSTALL, 'pip>=25.1']));
  if (others.length > 0) steps.push(step('install', [...PIP_INSTALL, ...others]));
  return { steps };
}

/** The arguments of pip for a package with its extras for tests, or else for the dependencies of an application. */
async function projectToInstall(
  files: ProjectFiles,
  paths: readonly string[],
  { project, 'build-system': buildSystem }: Pyproject,
): Promise<string[]> {
  // With no settings at all, pip can install what is in src/, but not several packages in the top folder.
  const hasSources = files.names.has('pyproject.toml') && paths.some((path) => /^src\/.*\.py$/.test(path));
  if (!buildSystem && !files.names.has('setup.py') && !hasSources) return project.dependencies;
  const setup = (await files.read('setup.py')) + (await files.read('setup.cfg'));
  // pip only warns of an extra that the package lacks, so a guess does no harm.
  const guessed = TEST_NAMES.filter((name) => new RegExp(`["']${name}["'] *:|^${name} *=`, 'm').test(setup));
  const extras = [...new Set([...forTests(project['optional-dependencies']), ...guessed])];
  return ['-e', extras.length > 0 ? `.[${extras.join(',')}]` : '.'];
}

/** Of some extras or dependency groups, the names of those that hold what tests need. */
function forTests(groups: Record<string, unknown>): string[] {
  const names = TEST_NAMES.filter((name) => name in groups);
  return names.length === 0 && 'dev' in groups ? ['dev'] : names;
}

function step(name: string, command: string[]): WrittenStep {
  return { type: 'configure', name, command };
}

function cached(install: WrittenStep, key: string[]): WrittenStep {
  return { ...install, cache: { key, paths: ['.venv'] } };
}
