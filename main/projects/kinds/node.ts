import { z } from 'zod';
import type { ProjectFiles, Recipe } from './kind.ts';
import { versionIn } from './versions.ts';

const texts = z.record(z.string(), z.string()).catch({});

const manifestSchema = z.object({
  scripts: texts,
  dependencies: texts,
  devDependencies: texts,
  packageManager: z.string().catch(''),
  workspaces: z.unknown().optional(),
});
type Manifest = z.infer<typeof manifestSchema>;

const LOCK_FILES = [
  ['pnpm', 'pnpm-lock.yaml'],
  ['yarn', 'yarn.lock'],
  ['npm', 'npm-shrinkwrap.json'],
  ['npm', 'package-lock.json'],
] as const;

const INSTALL_SCRIPTS = ['preinstall', 'install', 'postinstall', 'prepublish', 'prepare'];

interface PackageManager {
  readonly program: string[];
  /** The arguments that install just what a lock file names. */
  readonly installLocked: string[];
  readonly installsInNodeModules: boolean;
}

export async function nodeRecipe(files: ProjectFiles): Promise<Recipe> {
  const manifest = parseManifest(await files.read('package.json'));
  const [, named, version] = /^(npm|pnpm|yarn)@(\d[\w.-]*)/.exec(manifest.packageManager) ?? [];
  const [name = named, lock] =
    LOCK_FILES.find(([owner, file]) => files.names.has(file) && owner === (named ?? owner)) ?? [];
  const manager = packageManager(name, version, lock ? await files.read(lock) : '');
  const { program } = manager;
  const isCached = lock && manager.installsInNodeModules && (await installsOnlyPackages(files, manifest));
  const { build, test } = manifest.scripts;
  // What `npm init` writes as the test script only fails.
  const hasTests = test !== undefined && !test.includes('no test specified');
  const node = await versionIn(files, 'node', ['.nvmrc', '.node-version', '.tool-versions', 'package.json']);
  return {
    // Even "*" puts the exact version into the cache's key.
    tools: { node: node ?? '*' },
    steps: [
      {
        type: 'configure',
        name: 'install',
        command: [...program, ...(lock ? manager.installLocked : ['install'])],
        ...(isCached && { cache: { key: ['package.json', lock], paths: ['node_modules'] } }),
      },
    ],
    factory: {
      type: 'npm',
      install: false,
      compile: build !== undefined && [...program, 'run', 'build'],
      test: hasTests && [...program, 'test'],
    },
  };
}

function parseManifest(text: string): Manifest {
  try {
    return manifestSchema.parse(JSON.parse(text));
  } catch {
    return manifestSchema.parse({});
  }
}

/** npx gives every worker that has Node the version of pnpm or Yarn that the project wants, also for its scripts. */
function packageManager(name: string | undefined, version: string | undefined, lock: string): PackageManager {
  const frozen = { installLocked: ['install', '--frozen-lockfile'], installsInNodeModules: true };
  if (name === 'pnpm') return { ...frozen, program: ['npx', '--yes', `pnpm@${version ?? pnpmFor(lock)}`] };
  if (name !== 'yarn') return { program: ['npm'], installLocked: ['ci'], installsInNodeModules: true };
  const yarn = version ?? yarnFor(lock);
  if (parseInt(yarn) < 2) return { ...frozen, program: ['npx', '--yes', `yarn@${yarn}`] };
  return {
    program: ['npx', '--yes', `@yarnpkg/cli-dist@${yarn}`],
    installLocked: ['install', '--immutable'],
    installsInNodeModules: false,
  };
}

/** pnpm refuses a lock file of another version's format. */
function pnpmFor(lock: string): string {
  const format = Number(/^lockfileVersion: ['"]?(\d+)/m.exec(lock)?.[1] ?? 9);
  return format < 6 ? '7' : format < 9 ? '8' : '10';
}

function yarnFor(lock: string): string {
  const format = Number(/^__metadata:\s+version: (\d+)/m.exec(lock)?.[1] ?? 0);
  return format === 0 ? '1' : format < 5 ? '2' : format < 7 ? '3' : '4';
}

/** Whether the top `node_modules` is all that an install makes, from nothing but the manifest and the lock file. */
async function installsOnlyPackages(files: ProjectFiles, manifest: Manifest): Promise<boolean> {
  const { scripts, workspaces, dependencies, devDependencies } = manifest;
  return (
    workspaces === undefined &&
    !/^packages:/m.test(await files.read('pnpm-workspace.yaml')) &&
    !files.names.has('binding.gyp') &&
    // Husky only installs git hooks.
    INSTALL_SCRIPTS.every((name) => /^(husky( install)?)?$/.test(scripts[name] ?? '')) &&
    !Object.values({ ...dependencies, ...devDependencies }).some((source) => /^(file:|link:|\.)/.test(source))
  );
}
