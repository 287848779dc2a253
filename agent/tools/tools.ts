import { lockCurrentFolder } from '../files/folder-lock.ts';
import { removeTree } from '../files/trees.ts';
import type { FoundTools, TaskRequest, ToolsRequest, WantedTool } from '../protocol/tasks.ts';
import { satisfies } from '../protocol/tool-versions.ts';
import {
  finishInstall,
  Installs,
  packagesIn,
  removeStaleInstalls,
  removeUnpackedPackages,
} from './installs.ts';
import { packageOf } from './known-tools.ts';
import { findMicromamba, type Micromamba, specOf } from './micromamba.ts';
import { findOwnTool, foldersOf, type OwnTool, variablesOf } from './own-tools.ts';

interface Survey {
  readonly own: OwnTool[];
  /**
   * The tools to install. They share one prefix, so that a library is installed for the Python that is asked for with
   * it.
   */
  readonly missing: WantedTool[];
  readonly installs: Installs;
}

/** Says where the tools are, if the worker has them all. */
export async function findTools(request: ToolsRequest): Promise<FoundTools> {
  const { own, missing, installs } = await survey(request);
  const install = missing.length > 0 ? installs.find() : undefined;
  if (missing.length > 0 && !install)
    return { state: 'missing', hasMicromamba: (await findMicromamba(request.micromamba)) !== undefined };

  const versions = new Map(Object.entries(install?.versions ?? {}));
  const used = own.filter(({ name }) => !versions.has(packageOf(name)));
  return {
    state: 'ready',
    tools: request.tools.map(({ name }) => {
      const { version = versions.get(packageOf(name)) ?? '', program } =
        used.find((tool) => tool.name === name) ?? {};
      return { name, version, program };
    }),
    prefix: install?.prefix,
    path: [...used.flatMap(foldersOf), ...(install?.path ?? [])],
    variables: Object.fromEntries(
      [install?.variables ?? {}, ...used.map(variablesOf)].flatMap((each) => Object.entries(each)),
    ),
  };
}

/** Installs the tools that the worker lacks, unless another build has done so meanwhile. */
export async function installTools(request: TaskRequest<'installTools'>): Promise<null> {
  await lockCurrentFolder(() => console.log('Waiting for another build, which is installing tools.'));
  const { own, missing, installs } = await survey(request);
  if (missing.length === 0 || installs.find()) return null;
  const micromamba = await findMicromamba(request.micromamba);
  if (!micromamba) throw new Error('micromamba does not run there. On Linux, conda-forge needs glibc');

  if (installs.isDamaged) console.log('Files of the earlier install have changed or are missing.');
  await removeStaleInstalls(request.inUse);
  const tools = await withNeededTools(micromamba, missing, own);
  const prefix = installs.newPrefix();
  console.log(`Installing ${tools.map(specOf).join(' ')}`);
  try {
    await micromamba.create(prefix, tools);
    await removeUnpackedPackages(prefix);
    checkVersions(prefix, request.tools, tools);
    finishInstall(prefix, await micromamba.activation(prefix));
  } catch (error) {
    await removeTree(prefix);
    throw error;
  }
  return null;
}

async function survey({ tools, mayUseOwn }: ToolsRequest): Promise<Survey> {
  const sorted = [...tools].sort((one, other) => (one.name < other.name ? -1 : 1));
  const own = mayUseOwn
    ? (await Promise.all(sorted.map(findOwnTool))).filter((tool) => tool !== undefined)
    : [];
  const missing = sorted.filter(({ name }) => !own.some((tool) => tool.name === name));
  return { own, missing, installs: new Installs([missing.map(specOf), own.map(specOf)]) };
}

/** A package that needs one of the worker's own tools brings its own copy, which must have the wanted version too. */
async function withNeededTools(
  micromamba: Micromamba,
  tools: readonly WantedTool[],
  own: readonly WantedTool[],
): Promise<readonly WantedTool[]> {
  const packages = own.length > 0 ? await micromamba.packagesFor(tools) : [];
  const needed = own.filter(({ name }) => packages.includes(packageOf(name)));
  const rest = own.filter((tool) => !needed.includes(tool));
  return needed.length > 0 ? withNeededTools(micromamba, [...tools, ...needed], rest) : tools;
}

/** The worker's conda settings can pin packages, and so overrule what was asked for. */
function checkVersions(
  prefix: string,
  wanted: readonly WantedTool[],
  installed: readonly WantedTool[],
): void {
  const packages = packagesIn(prefix);
  for (const tool of wanted) {
    const version = packages.find(({ name }) => name === packageOf(tool.name))?.version;
    const isWrong =
      version === undefined
        ? installed.some(({ name }) => name === tool.name)
        : !satisfies(version, tool.constraints);
    if (isWrong) throw new Error(`micromamba installed ${version ?? 'nothing'} for ${specOf(tool)}`);
  }
}
