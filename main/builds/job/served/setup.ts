import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { UserError } from '../../../errors/user-error.ts';
import type { StepOutcome } from '../../../sdk/step.ts';
import { splitArguments } from '../../../workflows/actions/split-arguments.ts';
import {
  isNewest,
  type Tool,
  toToolVersion,
  versionInFile,
} from '../../../workflows/actions/tool-version.ts';
import { type ProblemMatcher, withMatchers } from '../../../workflows/matchers/problem-matcher.ts';
import { GO_MATCHERS, NODE_MATCHERS, PYTHON_MATCHERS } from '../../../workflows/matchers/setup-matchers.ts';
import { provideTools } from '../../tools/tools.ts';
import { execute } from '../execute.ts';
import type { JobRun } from '../job-run.ts';
import { addToPath } from '../output/apply-files.ts';
import { absolutePath, fromBuilderFolder, readWorkerFile } from '../uses/job-paths.ts';
import type { ServedStep } from './served-step.ts';

// Workflows install packages "globally", which is harmless on GitHub's throwaway machines. A worker is not thrown
// away, so each tool's global folder is redirected to the job's temporary folder.

const MAX_VERSION_FILE_BYTES = 1024 * 1024;
const ARCHITECTURES: Record<string, string> = { amd64: 'x64', x86_64: 'x64', aarch64: 'arm64' };

interface Provided {
  readonly version: string;
  readonly isOwn: boolean;
  readonly isWindows: boolean;
  /** The tool's main program. */
  readonly program: string;
  readonly path: readonly string[];
  readonly variables: Readonly<Record<string, string>>;
}

export async function setupNode(served: ServedStep): Promise<StepOutcome> {
  const { run } = served;
  const [written = '*'] = await wantedVersions(served, 'node');
  const node = await provide(run, 'node', written);
  const prefix = absolutePath(run, `temp/npm-${node.version}`);
  await run.step.worker.write(`temp/npm-${node.version}/lib/.keep`, () => Readable.from([]));
  addToJob(run, node);
  addToJob(run, {
    path: [node.isWindows ? prefix : `${prefix}/bin`],
    variables: { NPM_CONFIG_PREFIX: prefix },
  });
  addMatchers(run, NODE_MATCHERS);
  if (served.text('registry-url')) await useRegistry(served);
  served.setOutputs({ 'node-version': `v${node.version}`, 'cache-hit': 'false' });
  return { result: 'success', text: `node ${node.version}` };
}

async function useRegistry(served: ServedStep): Promise<void> {
  const { run } = served;
  const url = served.text('registry-url').replace(/\/?$/, '/');
  const scope = served
    .text('scope')
    .toLowerCase()
    .replace(/^@?(.+)/, '@$1:');
  const text = `${url.replace(/^\w+:/, '')}:_authToken=\${NODE_AUTH_TOKEN}\n${scope}registry=${url}\n`;
  await run.step.worker.write('temp/.npmrc', () => Readable.from([Buffer.from(text)]));
  run.state.env.NPM_CONFIG_USERCONFIG = absolutePath(run, 'temp/.npmrc');
  // Yarn fails if .npmrc refers to a variable that is not set.
  if (!('NODE_AUTH_TOKEN' in run.state.env)) run.state.env.NODE_AUTH_TOKEN = 'none';
}

export async function setupPython(served: ServedStep): Promise<StepOutcome> {
  const { run } = served;
  const versions = await wantedVersions(served, 'python', '.python-version');
  const all: Provided[] = [];
  for (const written of versions.length > 0 ? versions : ['3']) {
    const python = await virtualEnvironment(run, written);
    await installPackages(served, python);
    if (served.flag('update-environment')) addToJob(run, python);
    served.setOutputs({
      'python-version': python.version,
      'python-path': python.program,
      'cache-hit': 'false',
    });
    all.push(python);
  }
  addMatchers(run, PYTHON_MATCHERS);
  return { result: 'success', text: all.map(({ version }) => `python ${version}`).join(', ') };
}

async function installPackages(served: ServedStep, { program }: Provided): Promise<void> {
  const pip = served.text('pip-version');
  for (const wanted of [pip ? [`pip==${pip}`] : [], splitArguments(served.text('pip-install'))]) {
    if (wanted.length === 0) continue;
    const argv = [program, '-m', 'pip', 'install', ...wanted];
    const { result, text } = await execute(served.run, served.frame, { argv });
    if (result !== 'success')
      throw new UserError('failed', `pip install ${wanted.join(' ')} failed: ${text}.`);
  }
}

async function virtualEnvironment(run: JobRun, written: string, mayUseOwn = true): Promise<Provided> {
  const python = await provide(run, 'python', written, mayUseOwn);
  const folder = absolutePath(run, `temp/python-${python.version}`);
  const made = await run.step.run({ command: [python.program, '-m', 'venv', folder], workdir: '.' });
  // Debian's Python has no working `venv` module unless python3-venv is installed, so another Python is installed.
  if (made.result !== 'success' && python.isOwn) return virtualEnvironment(run, written, false);
  if (made.result !== 'success')
    throw new UserError('failed', `Python made no virtual environment: ${made.text}.`);
  const programs = `${folder}/${python.isWindows ? 'Scripts' : 'bin'}`;
  return {
    ...python,
    program: `${programs}/python${python.isWindows ? '.exe' : ''}`,
    path: [programs, ...python.path],
    variables: { pythonLocation: folder, Python_ROOT_DIR: folder, Python3_ROOT_DIR: folder },
  };
}

export async function setupGo(served: ServedStep): Promise<StepOutcome> {
  const { run } = served;
  let [written = '*'] = await wantedVersions(served, 'go');
  if (written === 'oldstable') {
    const [major, minor] = (await provide(run, 'go', 'stable')).version.split('.');
    written = `${major}.${Number(minor) - 1}`;
  }
  const go = await provide(run, 'go', written);
  const GOPATH = absolutePath(run, 'temp/go');
  addToJob(run, go);
  addToJob(run, {
    path: [`${GOPATH}/bin`],
    variables: { GOPATH, GOMODCACHE: absolutePath(run, 'go-modules') },
  });
  addMatchers(run, GO_MATCHERS);
  served.setOutputs({ 'go-version': go.version, 'cache-hit': 'false' });
  return { result: 'success', text: `go ${go.version}` };
}

export async function setupJava(served: ServedStep): Promise<StepOutcome> {
  const { run } = served;
  const versions = await wantedVersions(served, 'java');
  if (versions.length === 0) served.required('java-version');
  const arch = await served.lookUp('runner.arch');
  const all: Provided[] = [];
  for (const written of versions) {
    const java = await provide(run, 'java', written);
    const home = java.variables.JAVA_HOME ?? posix.dirname(posix.dirname(java.program));
    addToJob(run, java);
    Object.assign(run.state.env, { JAVA_HOME: home, [`JAVA_HOME_${parseInt(java.version)}_${arch}`]: home });
    served.setOutputs({ version: java.version, path: home, distribution: 'openjdk', 'cache-hit': 'false' });
    all.push(java);
  }
  return { result: 'success', text: all.map(({ version }) => `java ${version}`).join(', ') };
}

/** The versions that a step asks for, of which the last comes first on PATH. `usualFile` need not exist. */
async function wantedVersions(served: ServedStep, tool: Tool, usualFile = ''): Promise<string[]> {
  const { run } = served;
  const [asked, own] = [
    served.text('architecture').toLowerCase(),
    (await served.lookUp('runner.arch')).toLowerCase(),
  ];
  if (asked && asked !== own && ARCHITECTURES[asked] !== own)
    throw new UserError(
      'failed',
      `Tools are for the worker's own architecture, ${own}, and not ${asked}. Choose another worker with "runs-on".`,
    );

  const [versions, named] = [served.lines(`${tool}-version`), served.text(`${tool}-version-file`)];
  const file = named || usualFile;
  if (versions.length > 0 || !file) return versions;
  const path = fromBuilderFolder(run, file);
  const text = await run.step.once('read version', () => readWorkerFile(run, path, MAX_VERSION_FILE_BYTES));
  if (text === null && named)
    throw new UserError('missing', `There is no ${file}. Has actions/checkout run before this step?`);
  return text === null ? [] : [versionInFile(tool, path, text)];
}

async function provide(
  { step, context }: JobRun,
  name: Tool,
  written: string,
  mayUseOwn = true,
): Promise<Provided> {
  const wanted = [{ name, version: toToolVersion(name, written) }];
  const { os, found } = await provideTools(step, context, wanted, mayUseOwn && !isNewest(written));
  const { version = '', program } = found.tools[0] ?? {};
  const isWindows = os === 'win32';
  const installed = `${found.prefix}/${isWindows ? `${name}.exe` : `bin/${name}`}`;
  return { ...found, version, isWindows, isOwn: program !== undefined, program: program ?? installed };
}

function addMatchers({ state }: JobRun, matchers: readonly ProblemMatcher[]): void {
  state.matchers = withMatchers(state.matchers, matchers);
}

function addToJob(run: JobRun, { path, variables }: Pick<Provided, 'path' | 'variables'>): void {
  addToPath(run, path);
  Object.assign(run.state.env, variables);
}
