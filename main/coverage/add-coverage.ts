import { sliced } from '../concurrency/sliced.ts';
import { Turns } from '../concurrency/turns.ts';
import { UserError } from '../errors/user-error.ts';
import { checkoutFolderOf } from '../model/checkout-folder.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import type { Repository } from '../sdk/repository.ts';
import type { CollectedFile, Step } from '../sdk/step.ts';
import type { Build } from '../store/builds.ts';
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
}

const NOT_READ = {
  stale: 'is left from before this step',
  'too large': "goes past the limit of 50,000 files and 256 MiB for a step's reports",
};

/** The batches of a split end side by side, and each rewrites what its build has. */
const turns = new Turns();

/** Merges reports into a build's coverage. Gives a sentence for each one that was left out. */
export async function addCoverage(
  { store, build: { id }, definition, repositories }: CoverageContext,
  { properties, signal }: Pick<Step, 'properties' | 'signal'>,
  reports: readonly CollectedFile[],
  workdir: string,
): Promise<string[]> {
  const build = store.builds.get(id);
  const checkout = checkoutFolderOf(definition, build.repository, properties) ?? workdir;
  const folders = { builddir: definition.builddir, checkout, workdir };
  const tree = await SourceTree.of(folders, await filesOf(build, repositories));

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

/** None if the repository cannot list them, and a report's names are then taken as they are. */
async function filesOf(
  { repository, revision }: Build,
  repositories: CoverageContext['repositories'],
): Promise<string[]> {
  if (repository === null || revision === null) return [];
  try {
    const entries = (await repositories.get(repository)?.entriesOf?.(revision)) ?? [];
    return entries.map(({ path }) => path);
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}
