import { posix } from 'node:path';
import { sliced } from '../concurrency/sliced.ts';
import { Turns } from '../concurrency/turns.ts';
import { UserError } from '../errors/user-error.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import { checkoutFolderOf } from '../model/source/repository-paths.ts';
import type { Repository } from '../sdk/repository.ts';
import type { CollectedFile, Step } from '../sdk/step.ts';
import type { Worker } from '../sdk/worker.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Store } from '../store/store.ts';
import { readReport } from './formats/read-report.ts';
import { LineCoverage, totalOf, UnreadableReport } from './line-coverage.ts';
import { pack, unpack } from './packing.ts';
import { SourceTree } from './source-tree.ts';

export interface CoverageContext {
  readonly store: Pick<Store, 'builds' | 'coverage'>;
  readonly build: Pick<Build, 'id'>;
  readonly definition: BuilderDefinition;
  readonly repositories: ReadonlyMap<string, Repository>;
  readonly worker: Pick<Worker, 'list'>;
}

const MAX_LISTED_FILES = 200_000;
const MAX_DEPTH = 100;
const THIRD_PARTY = ['.git', '.hg', '.svn', 'node_modules', 'site-packages'];

const NOT_READ = {
  stale: 'is left from before this step',
  'too large': "goes past the limit of 50,000 files and 256 MiB for a step's reports",
};

/** Updates take turns, since the batches of a split step end together and each rewrites its build's whole coverage. */
const turns = new Turns();

/** Merges reports into a build's coverage. Gives a sentence for each one that was left out. */
export async function addCoverage(
  { store, build: { id }, definition, repositories, worker }: CoverageContext,
  step: Pick<Step, 'fill' | 'signal'>,
  reports: readonly CollectedFile[],
  workdir: string,
): Promise<string[]> {
  const build = store.builds.get(id);
  const { signal } = step;
  const checkout = step.fill(checkoutFolderOf({ ...definition, builddir: '.' }, build.repository));
  const folders = { builddir: definition.builddir, checkout, workdir };
  const files =
    (await filesOfCommit(build, repositories)) ??
    (await filesOnWorker(worker, posix.join(definition.builddir, checkout), signal).catch(ignoreUserError));
  const tree = await SourceTree.of(folders, files ?? []);

  const added = new LineCoverage();
  const errors: string[] = [];
  const leaveOut = (subject: string) => (error: unknown) => {
    if (!(error instanceof UnreadableReport)) throw error;
    errors.push(`${subject} ${error.message}`);
  };
  for (const report of reports)
    await mergeReport(added, report, tree, signal).catch(leaveOut(`the coverage report ${report.path}`));
  if (added.paths.length > 0)
    await turns.take(() => addToStored(store, id, added, signal)).catch(leaveOut("the build's coverage"));
  return errors;
}

async function addToStored(
  store: CoverageContext['store'],
  build: number,
  added: LineCoverage,
  signal: AbortSignal,
): Promise<void> {
  signal.throwIfAborted();
  const coverage = await unpack(store.coverage.find(build));
  for await (const path of sliced(added.paths)) coverage.merge(path, added.marksOf(path));
  const total = totalOf(await coverage.countByFile());
  const data = await pack(coverage);
  signal.throwIfAborted();
  store.coverage.set(build, data, total);
}

async function mergeReport(
  coverage: LineCoverage,
  file: CollectedFile,
  tree: SourceTree,
  signal: AbortSignal,
): Promise<void> {
  if (file.state !== 'fresh') throw new UnreadableReport(NOT_READ[file.state]);
  const report = await readReport(file, signal);
  const paths = await tree.locate(report, file.path);
  const [example] = report.coverage.paths;
  if (paths.size === 0 && example !== undefined)
    throw new UnreadableReport(`has only files outside the checkout, such as ${example}`);
  for await (const [name, path] of sliced(paths)) coverage.merge(path, report.coverage.marksOf(name));
}

/** The files of the build's commit, or undefined if its repository cannot list them. */
async function filesOfCommit(
  { repository, revision }: Build,
  repositories: CoverageContext['repositories'],
): Promise<string[] | undefined> {
  if (repository === null || revision === null) return undefined;
  const entries = await repositories.get(repository)?.entriesOf?.(revision).catch(ignoreUserError);
  return entries?.map(({ path }) => path);
}

/**
 * Lists the checkout on the worker. It is only a fallback, since it also finds the copies of sources that a build
 * has made.
 */
async function filesOnWorker(
  worker: CoverageContext['worker'],
  root: string,
  signal: AbortSignal,
): Promise<string[]> {
  const paths: string[] = [];
  const query = { root, wanted: '.', depth: MAX_DEPTH, skip: THIRD_PARTY };
  for await (const { path, kind } of worker.list(query, signal))
    if (kind === 'file' && paths.push(path) >= MAX_LISTED_FILES) break;
  return paths;
}

function ignoreUserError(error: unknown): undefined {
  if (!(error instanceof UserError)) throw error;
}
