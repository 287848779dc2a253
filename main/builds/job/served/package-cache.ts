import { UserError } from '../../../errors/user-error.ts';
import type { StepOutcome } from '../../../sdk/step.ts';
import { absolutePath } from '../uses/job-paths.ts';
import { restoreAndSaveCache } from './cache.ts';
import { ServedStep } from './served-step.ts';

interface PackageManager {
  /** The files whose content is the key, unless `cache-dependency-path` names others. */
  readonly files: readonly string[];
  /**
   * The variables that make the package manager keep its downloads in `folder`. `env` is the job's variables so
   * far.
   */
  variables(folder: string, env: Readonly<Record<string, string | undefined>>): Record<string, string>;
}

const MANAGERS: Readonly<Record<string, Readonly<Record<string, PackageManager>>>> = {
  node: {
    npm: {
      files: ['package-lock.json', 'npm-shrinkwrap.json', 'yarn.lock'],
      variables: (folder) => ({ NPM_CONFIG_CACHE: folder }),
    },
    // YARN_CACHE_FOLDER is avoided, because in Yarn 2 and later it would override a cache that is committed to the
    // repository.
    yarn: {
      files: ['yarn.lock'],
      variables: (folder) => ({ npm_config_cache_folder: `${folder}/v1`, YARN_GLOBAL_FOLDER: folder }),
    },
    pnpm: {
      files: ['pnpm-lock.yaml'],
      variables: (folder) => ({ npm_config_store_dir: folder, pnpm_config_store_dir: folder }),
    },
  },
  python: {
    pip: {
      files: ['**/requirements.txt', '**/pyproject.toml'],
      variables: (folder) => ({ PIP_CACHE_DIR: folder }),
    },
    pipenv: { files: ['**/Pipfile.lock'], variables: (folder) => ({ PIPENV_CACHE_DIR: folder }) },
    poetry: { files: ['**/poetry.lock'], variables: (folder) => ({ POETRY_CACHE_DIR: folder }) },
  },
  go: {
    true: {
      files: ['go.sum', 'go.mod'],
      variables: (folder) => ({ GOMODCACHE: `${folder}/modules`, GOCACHE: `${folder}/builds` }),
    },
  },
  java: {
    maven: {
      files: ['**/pom.xml'],
      // Maven's script splits MAVEN_OPTS at spaces, so it cannot carry a path that has one.
      variables: (folder, { MAVEN_OPTS = '' }): Record<string, string> =>
        /\s/.test(folder) ? {} : { MAVEN_OPTS: `-Dmaven.repo.local=${folder} ${MAVEN_OPTS}`.trim() },
    },
    gradle: {
      files: ['**/*.gradle*', '**/gradle-wrapper.properties', 'gradle/*.versions.toml'],
      variables: (folder) => ({ GRADLE_USER_HOME: folder }),
    },
    sbt: { files: ['**/*.sbt', '**/build.properties'], variables: (folder) => ({ COURSIER_CACHE: folder }) },
  },
};

type Setup = (served: ServedStep) => Promise<StepOutcome>;

/**
 * Adds the input `cache` to the setup of a tool. A package manager's usual folder belongs to the worker's user, and
 * must not be saved or replaced, so the job gets one of its own.
 */
export function withPackageCache(tool: keyof typeof MANAGERS, setup: Setup): Setup {
  return async (served) => {
    const outcome = await setup(served);
    // From version 4 on, setup-go caches unless it is told not to.
    const name = served.text('cache').toLowerCase() || String(tool === 'go' && served.version >= 4);
    if (name === 'false') return outcome;
    const managers = new Map(Object.entries(MANAGERS[tool] ?? {}));
    const manager = managers.get(name);
    if (!manager)
      throw new UserError(
        'failed',
        `The input "cache" is "${name}". Expected ${[...managers.keys()].join(', ')}.`,
      );
    await restorePackages(served, manager, `${tool}-${name}`, outcome.text ?? '');
    return outcome;
  };
}

async function restorePackages(
  served: ServedStep,
  manager: PackageManager,
  name: string,
  versions: string,
): Promise<void> {
  const { run, frame } = served;
  const named = served.lines('cache-dependency-path');
  const files = named.length > 0 ? named : manager.files;
  const hash = await served.lookUp(`hashFiles('${files.join('\n').replaceAll("'", "''")}')`);
  if (hash === '') {
    run.step.note(`No packages are cached, since no file matches ${files.join(', ')}.`);
    return;
  }
  const path = absolutePath(run, `temp/packages/${name}`);
  Object.assign(run.state.env, manager.variables(path, run.state.env));
  const prefix = `${versions} `;
  const cacheFrame = { ...frame, outputs: {} };
  const cache = new ServedStep(run, cacheFrame, Infinity, {
    path,
    key: prefix + hash,
    'restore-keys': prefix,
  });
  await restoreAndSaveCache(cache);
  served.setOutputs({ 'cache-hit': cache.frame.outputs['cache-hit'] ?? 'false' });
}
